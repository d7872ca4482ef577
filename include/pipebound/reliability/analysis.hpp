// The probability of failure of any limit state.
#pragma once

#include "pipebound/random/key.hpp"
#include "pipebound/reliability/estimate.hpp"
#include "pipebound/reliability/limit_state.hpp"

namespace pipebound::reliability {

struct Analysis {
  Estimate pf;
  Method method = Method::automatic;  ///< The one that gave the estimate.
  int directions = 0;                 ///< Failure regions that it sampled separately.
  std::int64_t evaluations = 0;
};

/// `Method::automatic` explores for failure regions and samples lines through each. If those miss
/// the target, or find far less than a rough subset simulation did, it turns to importance
/// sampling, and then to subset simulation.
Analysis analyse(LimitState& limit_state, Method method, const Accuracy& accuracy, random::Key key);

/// The same for a function of the variables, which fails where it is at most 0.
Analysis analyse(const Function& function, const std::vector<random::Distribution>& variables,
                 const std::vector<random::Correlation>& correlations = {},
                 Method method = Method::automatic, const Accuracy& accuracy = {},
                 std::uint64_t seed = 1);

}  // namespace pipebound::reliability
