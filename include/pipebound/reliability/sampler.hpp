// Sampling in rounds until a target is met.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "pipebound/random/key.hpp"
#include "pipebound/random/lanes.hpp"
#include "pipebound/reliability/estimate.hpp"

namespace pipebound::reliability {

using random::Block;
using random::Key;
using random::Lanes;
using random::lanes;

/// Estimates one stratum's share of one or more sums.
class Sampler {
 public:
  virtual ~Sampler() = default;

  /// An unbiased estimate from `size` fresh lines or samples, a multiple of `lanes`. A sampler may
  /// learn from earlier rounds, but changes nothing within one, which is what keeps bias out.
  virtual std::vector<Estimate> run(std::int64_t size, Key key) = 0;

  /// Says what standard error each sum may have, so that learning can go where it is needed.
  virtual void focus(const std::vector<Estimate>& /*sums*/,
                     const std::vector<double>& /*tolerances*/) {}

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 protected:
  std::int64_t evaluations_ = 0;
};

using Strata = std::vector<std::unique_ptr<Sampler>>;

struct Round {
  std::vector<Estimate> totals;
  std::vector<std::vector<Estimate>> strata;
  std::int64_t evaluations = 0;  ///< In this round and all before it.
};

/// The round of these strata's independent estimates.
Round summed(std::vector<std::vector<Estimate>> strata);

std::vector<Estimate> scaled(std::vector<Estimate> estimates, double factor);

/// The greatest acceptable standard errors; infinity where there is no limit.
struct Tolerances {
  std::vector<double> totals;
  std::vector<double> each_stratum{};  ///< Empty if only the totals matter.
  /// If not empty, `each_stratum` holds only for the strata whose sums could be as great as these.
  std::vector<double> leading{};
  /// If not empty, a stratum whose sum is surely above these may instead err by `rough_share` of
  /// it.
  std::vector<double> rough_above{};
  double rough_share = 0;
};

/// An earlier stratum whose sums, times a factor, are much like another's.
struct StandIn {
  std::size_t stratum = 0;
  double factor = 1;
};

struct Effort {
  std::int64_t first_size = lanes;  ///< Of each stratum in the first round.
  std::int64_t max_evaluations = 0;
  /// A round that would be more times larger than the last is preceded by one that only learns.
  double longest_leap = 12;
  /// Strata that sit out the pilot run, and who stands in for each.
  std::map<std::size_t, StandIn> stand_ins{};
};

/// Runs rounds of growing size, shared among the strata by their part in the error (Neyman
/// allocation), and returns the first that was sized for the tolerances and is within them, or the
/// last that the budget allows. Earlier rounds are pilot runs; their samples are not reused.
Round refine(const Strata& strata, const std::function<Tolerances(const Round&)>& tolerances,
             const Effort& effort, Key key);

/// The same for a single sum, judged against the accuracy.
Round refine(const Strata& strata, const Accuracy& accuracy, std::int64_t first_size, Key key,
             double longest_leap = Effort{}.longest_leap);

/// Mean and standard error from the replicates that a block's lanes belong to, where each lane
/// holds the sum of `size` / `lanes` samples.
Estimate from_replicates(const Lanes& sums, std::int64_t size);

}  // namespace pipebound::reliability
