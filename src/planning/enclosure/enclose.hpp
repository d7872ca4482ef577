// The master's part in outer bounds: it shares out the sub-boxes, and judges what comes back.
#pragma once

#include "pipebound/planning/bounds.hpp"

namespace pipebound::planning {

/// The bounds of one question at one level. They gain enclosures, and move out to any better point.
struct Enclosing {
  const Study* study;
  int model = 0;
  double level = 0;
  Question question{};
  std::vector<OuterGoal> goals{};
  std::vector<Bounds> bounds{};  ///< One for each quantity.
  std::int64_t evaluations = 0;
};

/// Leaves alone a bound whose enclosure is already as good as its goal asks.
void enclose(std::vector<Enclosing>& work, const Executor& executor, const std::string& subject);

/// What the study's `solver.enclose` asks of any question: every bound, or those that its limits
/// are tested on, or none.
std::vector<OuterGoal> outer_goals(const Study& study, const Question& question,
                                   bool for_limit_only);

/// Takes another attained value as the bound, unless it lies further in. The bound keeps its own
/// enclosure. The value may be from a box with fewer axes than `centre` has.
void take_if_beyond(Value& bound, const Value& other, bool greatest, const Place& centre);

/// The bound's own value, moved out or in by the allowance for its sampling error.
double with_allowance(const Value& value, bool upwards);

/// The `index`-th value of an answer, with what goes with that kind of quantity.
Value value_in(const Answer& answer, std::size_t index, const Quantity& quantity, Place at,
               int model);

/// Whether two quantities have an order that holds only if they are taken at the same points. A
/// line's Pf lies between its worst defect's and its expected failures.
bool are_akin(const Quantity& a, const Quantity& b);

}  // namespace pipebound::planning
