#include "pipebound/planning/question.hpp"

#include <algorithm>

namespace pipebound::planning {

double Question::horizon() const {
  double latest = 0;
  for (const Quantity& quantity : quantities) latest = std::max(latest, quantity.time);
  return latest;
}

bool Question::asks(Quantity::Kind kind) const {
  return std::any_of(quantities.begin(), quantities.end(),
                     [kind](const Quantity& quantity) { return quantity.kind == kind; });
}

}  // namespace pipebound::planning
