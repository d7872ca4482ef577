// Least, nominal and greatest values over the box.
#pragma once

#include "pipebound/planning/task.hpp"

namespace pipebound::planning {

/// A point of the box, by parameter name.
using Place = std::vector<std::pair<std::string, double>>;

Place place_of(const random::Box& box, const random::Point& point);
/// The other way. An axis that the place lacks is at its centre.
random::Point point_of(const random::Box& box, const Place& place);

struct Value : Estimate {
  Place at{};
  std::optional<Breakdown> breakdown{};  ///< Of a cost.
  int model = 0;                         ///< Position in the study's list.
  std::optional<Peak> peak{};            ///< Of a `target_share`.
};

struct Bounds {
  Value lower, nominal, upper;
};

struct BoundsRequest {
  const Study* study;
  int model = 0;
  std::vector<double> levels{};  ///< With none, only the nominal answer is found.
  Question question{};
  bool upper_only = false;  ///< Leaves each lower bound at the nominal value.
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
