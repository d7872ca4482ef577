// Bounds for every candidate schedule, and the best of them.
#pragma once

#include "pipebound/planning/forecast.hpp"

namespace pipebound::planning {

struct ScheduleResult {
  Schedule schedule{};
  /// For a single defect the first three are the same.
  Bounds pf{}, failures{}, max_pf{}, repairs{}, cost{};
  std::optional<Bounds> peak_rate{};  ///< If there is a `max_rate`.
  std::optional<Value> regret{};
  int repaired_at_once = 0;

  /// Only the recommended schedule's history has bounds; in the others they repeat the nominal.
  std::vector<HistoryPoint> history{};
  bool history_is_bounded = false;
  std::vector<Estimate> by_feature{};  ///< Nominal Pf; only for the recommended schedule.

  std::optional<Bounds> target_share{};  ///< If there is a target per km.
  double longest_interval = 0;
  Programme programme{};  ///< If the study has joints; its digs are the schedule's.
  /// It is proved not to be the robust optimum: it breaks a limit, or it can cost more than the
  /// outer bound of one that is proved to meet them.
  bool is_ruled_out = false;
};

/// On all the limits together.
Verdict verdict_on(const ScheduleResult& result, const Limits& limits);

/// Whether the upper bounds meet the limits, even if `sigmas` standard errors higher.
bool is_admissible(const ScheduleResult& result, const Limits& limits, double sigmas = 0);

/// A position in a list of schedules.
struct Choice {
  std::optional<int> index{};  ///< Empty if none is admissible.
  std::vector<int> ties{};     ///< Others that sampling error cannot tell from it.
  bool borderline = false;     ///< Sampling error could change which schedules meet the limits.
};

struct Optima {
  Choice nominal;  ///< Least nominal cost, whatever the limits.
  Choice robust;   ///< Least upper cost among the admissible.
  Choice regret;   ///< Least worst-case regret among the admissible, if that was worked out.
};

Optima choose(const std::vector<ScheduleResult>& schedules, const Limits& limits);

struct PlanCase : Case {
  std::vector<ScheduleResult> schedules{};
  Optima optima{};
  /// By the study's rule. With no admissible schedule, empty.
  std::optional<int> recommended{};

  /// Whether some schedule meets the limits or, if there are none on failures, keeps the upper Pf
  /// within one half.
  bool controls_risk = true;
  /// With the recommended schedule's digs, the limits on rates and on the interval hold this long
  /// without an inspection. Only for the governing case.
  std::optional<double> latest_next_run{};
  /// The shown schedule with only the digs that the rules demand. Only for the governing case.
  std::optional<ScheduleResult> rules_alone{};
};

/// Why no schedule of the governing case controls the risk.
struct Shortfall {
  int schedule = 0;  ///< The one that comes nearest.
  /// The one furthest over its limit. Empty if only the interval or the number of digs is at fault.
  std::optional<Quantity::Kind> quantity{};
  double limit = 0;
  std::vector<std::string> variables{};  ///< Whose intervals raise it, the greatest effect first.
  std::optional<Estimate>
      workable_level{};  ///< The greatest at which some schedule was found to work.
};

/// The schedule that tables and plots show: the recommended one or, if none is admissible, the one
/// of least upper Pf.
int shown_schedule(const PlanCase& plan_case);

/// The imprecision at which the robust optimum stops being that of level 0.
struct ScheduleChange {
  int model = 0;
  double below = 0, above = 0;  ///< It lies between these levels.
  bool found = false;           ///< If not, it is above `below`, as far as was looked.
  std::optional<int> from{}, to{};
};

struct Plan {
  std::vector<PlanCase> cases;  ///< By model and then by level.
  /// For each level, the least lower, greatest nominal and greatest upper values of all models.
  /// Empty with one model, or with free dates, which differ by model.
  std::vector<PlanCase> envelope;
  std::vector<ScheduleChange> changes;
  std::optional<Shortfall> shortfall{};
  /// With `answer_only`, those that are no case's optimum, and so were not bounded.
  std::vector<Schedule> dropped{};
};

/// The case that the advice rests on: all codes together at the greatest level. Without an
/// envelope, of the cases at that level the one whose advice costs most.
const PlanCase& governing_case(const Plan& plan);

std::vector<Plan> plan(const std::vector<Study>& studies, const Executor& executor = perform_here);

}  // namespace pipebound::planning
