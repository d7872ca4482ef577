// The scalar half of the vocabulary that formulas are written in. SIMD batches bring functions of
// the same names by argument-dependent lookup.
#pragma once

#include <cmath>

namespace pipebound::random::real {

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

constexpr double min(double a, double b) { return b < a ? b : a; }
constexpr double max(double a, double b) { return a < b ? b : a; }
constexpr double select(bool condition, double yes, double no) { return condition ? yes : no; }
constexpr bool any(bool condition) { return condition; }
constexpr bool all(bool condition) { return condition; }

}  // namespace pipebound::random::real
