// Interval arithmetic that also tracks whether a value can rise or fall with one variable.
#pragma once

#include <cmath>
#include <string_view>
#include <vector>

namespace pipebound::reliability {

/// The default claims nothing.
struct Monotone {
  double low = -HUGE_VAL, high = HUGE_VAL;
  bool may_rise = true, may_fall = true;
};

/// The result of an operator ("+", "neg", "^") or a function ("sqrt", "min"). For one that it has
/// no rule for, only that constant arguments give a constant.
Monotone apply(std::string_view operation, const std::vector<Monotone>& arguments);

}  // namespace pipebound::reliability
