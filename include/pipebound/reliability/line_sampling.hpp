// Advanced line sampling, as Opeyemi applies it to pipelines (see docs/methods.md), but with the
// direction frozen within each round so that adapting it brings no bias.
#pragma once

#include <Eigen/Core>

#include "pipebound/reliability/limit_state.hpp"
#include "pipebound/reliability/sampler.hpp"

namespace pipebound::reliability {

/// A failure region, as far as it is known before sampling.
struct Seed {
  Eigen::VectorXd centre;     ///< Its most probable point.
  Eigen::VectorXd direction;  ///< Of unit length.
};

/// One family of parallel lines for each seed. A family counts only the failure that lies nearer
/// its own centre than any other, so the families add up to the probability of failure however
/// good or poor the seeds are. The limit state must outlive them.
Strata line_families(LimitState& limit_state, const std::vector<Seed>& seeds);

/// Line sampling on a fixed budget: one batch of at most `replicates` lines along one seed.
Round sample_few_lines(LimitState& limit_state, const Seed& seed, int lines, Key key);

/// Sorts seeds by distance, leaving out those that repeat a nearer one or are negligible beside it.
std::vector<Seed> distinct_seeds(std::vector<Seed> seeds);

}  // namespace pipebound::reliability
