#pragma once

#include <cmath>
#include <utility>

#include "random/bisect.hpp"

namespace pipebound::random {

/// 1/k for the Weibull distribution with this coefficient of variation.
inline double weibull_exponent(double cov) {
  constexpr int halvings = 56;
  thread_local std::pair last{0.0, 0.0};  // Every row of a tally asks the same.
  const auto is_as_wide = [cov](double e) {
    return std::lgamma(1 + 2 * e) - 2 * std::lgamma(1 + e) >= std::log1p(cov * cov);
  };
  if (cov != last.first) last = {cov, bisect(is_as_wide, 0, 8, halvings)};
  return last.second;
}

}  // namespace pipebound::random
