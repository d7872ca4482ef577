// Everything that a deck says, as types. Units are mm, MPa, years and kelvin.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pipebound/evidence/observation.hpp"
#include "pipebound/pipe/failure_pressure.hpp"
#include "pipebound/pipe/feature.hpp"
#include "pipebound/pipe/growth.hpp"
#include "pipebound/pipe/inspection.hpp"
#include "pipebound/planning/line.hpp"
#include "pipebound/planning/regulation.hpp"
#include "pipebound/planning/variables.hpp"
#include "pipebound/random/joint.hpp"
#include "pipebound/random/variable.hpp"
#include "pipebound/reliability/estimate.hpp"

namespace pipebound::pipe {

template <class Archive>
void serialize(Archive& archive, Feature& f) {
  // A mask says which values there are, since a listing has many rows and few of the columns.
  const std::array fields{&f.distance,       &f.clock,
                          &f.depth,          &f.relative_depth,
                          &f.length,         &f.width,
                          &f.diameter,       &f.wall,
                          &f.yield_strength, &f.tensile_strength,
                          &f.pressure,       &f.effective_area_pressure,
                          &f.fitted_depth,   &f.fitted_depth_sd,
                          &f.depth_rate,     &f.depth_rate_sd};
  std::uint16_t present = 0;
  static_assert(fields.size() <= 8 * sizeof(present));
  for (std::size_t i = 0; i < fields.size(); ++i) present |= fields[i]->has_value() ? 1U << i : 0;
  archive(f.row, present);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    std::optional<double>& field = *fields[i];
    if ((present >> i & 1U) != 0) {
      archive(field ? *field : field.emplace());
    } else if (field) {
      field.reset();
    }
  }
}

}  // namespace pipebound::pipe

namespace pipebound::planning {

/// Defects that appear at random over the mission, as a Poisson process.
struct NewDefects {
  double rate = 0;  ///< A year, on the whole line.
  double depth = 0;
  std::optional<double> length{};  ///< Otherwise as the existing defects'.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(rate, depth, length);
  }
};

/// How the pressure acts over time, and what the pipe is known to have held.
struct Load {
  bool is_yearly =
      false;  ///< Each year has its own greatest pressure; otherwise one lasts for life.
  /// At time 0 each defect has held this pressure without leaking, and all results are given that.
  std::optional<double> survived{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(is_yearly, survived);
  }
};

struct Schedule {
  std::vector<double> times{};
  int technique = 0, rule = 0;  ///< Positions in the study's lists.
  std::vector<Dig> digs{};

  bool operator==(const Schedule&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(times, technique, rule, digs);
  }
};

/// N inspections at i·T/(N + 1).
std::vector<double> equally_spaced(int count, double years);

/// Free dates: each set of times is only where the optimiser starts.
struct FreeDates {
  bool worst_case = false;  ///< Minimise the upper cost rather than the nominal one.
  double least_gap = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(worst_case, least_gap);
  }
};

struct Costs {
  double repair = 0, leak = 0, burst = 0;
  double discount_rate = 0;
  bool at_interval_end = false;  ///< Discount a failure from the end of its inspection interval.
  std::vector<Along<FailureCosts>> stretches{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(repair, leak, burst, discount_rate, at_interval_end, stretches);
  }
};

struct Limits {
  std::optional<double> max_pf{};
  std::optional<double> max_rate{};  ///< Failures in any one year.
  RateTargets per_km{};
  std::vector<Along<RateTargets>> stretches{};
  double window = 1000;  ///< The length over which a rate per km is taken, in metres.
  std::optional<double>
      max_interval{};  ///< Between inspections, and from either end of the mission.
  std::optional<int> digs_per_year{};

  /// Whether any part of the line has a target per km, for one kind of failure or for any kind.
  [[nodiscard]] bool has_target(FailureKind kind) const;
  [[nodiscard]] bool has_targets() const;
  [[nodiscard]] bool limits_failures() const { return max_pf || max_rate || has_targets(); }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(max_pf, max_rate, per_km, stretches, window, max_interval, digs_per_year);
  }
};

/// Which bounds get an outer bound: none, those that the advice rests on, or all.
enum class Enclose { none, advice, all };
inline constexpr std::array<std::string_view, 3> enclose_names{"none", "advice", "all"};

struct Solver {
  reliability::Method method = reliability::Method::automatic;
  double target_cov = 0.01;
  std::optional<double> floor{};  ///< By default 1e-15, and 1e-9 with inspections.
  std::int64_t max_evaluations = 50'000'000;
  int sub_boxes = 1;
  Enclose enclose = Enclose::advice;
  double gap = 0.05;  ///< An outer bound is sought within 1 + this times its bound.

  [[nodiscard]] reliability::Accuracy accuracy(bool inspected) const {
    return {target_cov, floor.value_or(inspected ? 1e-9 : 1e-15), max_evaluations};
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(method, target_cov, floor, max_evaluations, sub_boxes, enclose, gap);
  }
};

/// Which optimum is recommended.
enum class ChoiceRule { robust, nominal, regret };
inline constexpr std::array<std::string_view, 3> choice_rule_names{"robust", "nominal", "regret"};

/// What is worked out beyond bounds and optima.
struct Extras {
  bool history = true;                ///< Pf over time for each schedule.
  bool tolerable_imprecision = true;  ///< Wherever there is a `max_pf`.
  bool schedule_change = false;
  bool what_to_measure = false;
  bool answer_only = false;  ///< Drops each schedule that is proved to be no optimum.
};

struct Study {
  std::vector<random::Variable> variables;
  std::vector<random::Correlation> correlations;
  std::vector<double> levels{0};
  std::optional<std::vector<std::string>>
      imprecise;  ///< What levels widen; else all that is random.

  std::string limit_state;  ///< If not empty, this replaces the pipe model and all that follows.

  std::vector<pipe::Model> models;
  std::string formula;  ///< Failure pressure by `Model::custom`.
  double leak_depth = 1;
  pipe::Growth growth;
  std::optional<std::vector<pipe::Feature>> tally;
  bool repair_at_once = false;
  std::optional<NewDefects> new_defects;
  std::vector<evidence::Observation> observations;
  std::optional<double> defects_per_km, length_km;

  double years = 0;
  std::vector<double> report_times;
  std::vector<pipe::Technique> techniques;
  std::vector<pipe::RepairRule> rules;
  std::vector<std::vector<double>> timings;  ///< The candidate sets of inspection times.
  std::optional<FreeDates> free_dates;
  Costs costs;
  Limits limits;
  ChoiceRule choice = ChoiceRule::robust;
  Extras extras;

  Solver solver;
  /// Studies with one seed share their random numbers, which suits a sweep. Give each its own where
  /// their errors must be independent, as when they are summed.
  std::uint64_t seed = 1;

  Load load;
  /// One for each of `models`, in the place of a `model_error` among the variables; or none.
  std::vector<random::Variable> model_errors;
  std::string model_error_preset;  ///< The name of the preset that they are from, if any.

  std::optional<Joints> joints;  ///< If each schedule is to have a programme of digs.
  std::optional<Regulation> regulation;
  std::optional<std::chrono::sys_days> run_date;  ///< The date of time 0.

  /// A line goes on after a failure, and so is always inspected; a single defect's story ends.
  [[nodiscard]] bool is_line() const { return tally.has_value() || new_defects.has_value(); }

  /// Whether, left alone, a point of normal space has simply failed by a time or not.
  [[nodiscard]] bool is_plain_defect() const {
    return !is_line() && observations.empty() && !pipe::has_jumps(growth.law) && !load.is_yearly &&
           !load.survived;
  }

  [[nodiscard]] const random::Variable* find(std::string_view name) const;

  /// Whether some model gives a failure pressure that the study takes as exact.
  [[nodiscard]] bool lacks_model_error() const;

  /// Whether imprecision levels apply to a variable.
  [[nodiscard]] bool is_widened(const random::Variable& variable) const;

  /// Every timing with every technique and repair rule; no inspection at all comes only once.
  [[nodiscard]] std::vector<Schedule> schedules() const;

  /// What tasks need. They carry their own level and schedule, so that a task is the same
  /// whichever others are in the run.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(variables, correlations, imprecise, limit_state, models, formula, leak_depth, growth,
            tally, repair_at_once, new_defects, observations, years, techniques, rules, free_dates,
            costs, limits, solver, seed, load, model_errors, joints, length_km);
  }
};

}  // namespace pipebound::planning
