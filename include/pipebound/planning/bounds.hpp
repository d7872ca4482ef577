// Least, nominal and greatest values over the box.
#pragma once

#include "pipebound/planning/task.hpp"

namespace pipebound::planning {

/// A point of the box, by parameter name.
using Place = std::vector<std::pair<std::string, double>>;

Place place_of(const random::Box& box, const random::Point& point);
/// The other way. An axis that the place lacks is at its centre.
random::Point point_of(const random::Box& box, const Place& place);

/// The confidence with which each outer bound holds.
inline constexpr double outer_confidence = 0.99;

/// What came of seeking a value that no point of the box goes beyond.
struct Enclosure {
  enum class Outcome {
    closed,         ///< The outer bound is within the gap.
    settles_limit,  ///< It is further out, but within the limit that it was sought for.
    wide,           ///< It is further out, and more work would not bring it in.
    out_of_budget,  ///< It is further out or missing, since the work stopped.
    not_covered,    ///< It is missing, since the argument does not apply.
  };

  Outcome outcome = Outcome::closed;
  std::optional<double> outer{};
  std::string why{};  ///< For all but the first two outcomes.
};

inline constexpr std::array<std::string_view, 5> enclosure_outcome_names{
    "closed", "settles_limit", "wide", "out_of_budget", "not_covered"};

struct Value : Estimate {
  Place at{};
  std::optional<Breakdown> breakdown{};  ///< Of a cost.
  int model = 0;                         ///< Position in the study's list.
  std::optional<Peak> peak{};            ///< Of a `target_share`.
  std::optional<Enclosure> enclosure{};  ///< Of a bound for which one was sought.

  [[nodiscard]] std::optional<double> outer() const {
    return enclosure ? enclosure->outer : std::nullopt;
  }
};

/// Whether a quantity keeps within a limit all over the box, at the confidence of outer bounds.
enum class Verdict { proved, undecided, broken };
inline constexpr std::array<std::string_view, 3> verdict_names{"proved", "undecided", "broken"};

Verdict verdict_on(const Value& upper, double limit);

struct Bounds {
  Value lower, nominal, upper;
};

/// A bound that is to get an outer bound.
struct OuterGoal {
  std::size_t quantity = 0;  ///< Its position in the question.
  bool greatest = true;
  bool for_limit_only = false;  ///< The work may stop once the study's limit is proved or broken.
};

struct BoundsRequest {
  const Study* study;
  int model = 0;
  std::vector<double> levels{};  ///< With none, only the nominal answer is found.
  Question question{};
  bool upper_only = false;  ///< Leaves each lower bound at the nominal value.
  std::vector<OuterGoal> enclosed{};
};

struct Bounded {
  Answer nominal;
  std::vector<std::vector<Bounds>> bounds;  ///< By level, then by quantity.
  std::vector<std::int64_t> evaluations;    ///< By level, each with the nominal answer's.
};

/// Searches sub-boxes with common random numbers, then estimates each bound afresh at the point
/// found, so that the luck that helped a point win is not in its value. Bounds enclose the nominal
/// value and those of every smaller level. `subject` names the work for the user.
std::vector<Bounded> bound(const std::vector<BoundsRequest>& requests, const Executor& executor,
                           const std::string& subject);

}  // namespace pipebound::planning
