#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace pipebound::evidence {

/// One prior and one outcome of inspection.
struct SpotEvidence {
  double alpha = 1, beta = 1, detection = 1;
  std::int64_t corroded = 0, clean = 0;
  std::optional<std::int64_t> size;
};

/// The exact posterior of the corroded fraction. Given how many of the spots that looked clean were
/// in truth corroded, it is a beta, or in a finite group a beta-binomial; so it is a mixture of
/// them.
class SpotPosterior {
 public:
  explicit SpotPosterior(const SpotEvidence& evidence);

  double mean() const;
  double variance() const;
  double cdf(double fraction) const;
  double quantile(double probability) const;

 private:
  struct Component {
    double weight, alpha, beta;
    std::int64_t corroded;  ///< Among those inspected, seen or not.
  };
  double mean_of(const Component& component) const;
  /// The distribution function of the number corroded in a finite group.
  const std::vector<double>& count_cdf() const;

  std::vector<Component> components_;
  std::int64_t size_, uninspected_;  ///< The size is 0 for an endless group.
  mutable std::vector<double> count_cdf_;
};

}  // namespace pipebound::evidence
