#pragma once

#include <cmath>
#include <numbers>

#include "support/catch.hpp"

namespace pipebound::testing {

/// Φ(−β), written apart from the product's.
inline double normal_tail(double beta) { return 0.5 * std::erfc(beta / std::numbers::sqrt2); }

/// Checks that an estimate is within four standard errors of the truth, counting the truth's own.
/// The last term is the accuracy to which roots are found.
template <class Estimate>
void check_agrees(const Estimate& estimate, double truth, double truth_se = 0) {
  INFO("estimate " << estimate.value << " ± " << estimate.se << ", truth " << truth << " ± "
                   << truth_se);
  CHECK(std::abs(estimate.value - truth) <= 4 * std::hypot(estimate.se, truth_se) + 2e-4 * truth);
}

}  // namespace pipebound::testing
