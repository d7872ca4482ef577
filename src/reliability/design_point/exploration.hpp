// Finding the failure regions of a limit state about which nothing is known.
#pragma once

#include "pipebound/reliability/line_sampling.hpp"

namespace pipebound::reliability {

struct Exploration {
  std::vector<Seed> seeds;  ///< Nearest first; at least one, even if nothing failed.
  bool found_failure = false;
  std::int64_t evaluations = 0;
};

/// The design point that gradients lead to from the origin, if there is one.
Exploration follow_gradient(LimitState& limit_state, double tolerance);

/// Also gathers failed points from a wide scatter and from the columns of `failures`, and moves
/// each as near the origin as it can without gradients, so that it finds regions that gradients
/// hide or that have none. Seeds on the ridges that they pass along come last.
Exploration explore(LimitState& limit_state, const Eigen::MatrixXd& failures, Key key);

}  // namespace pipebound::reliability
