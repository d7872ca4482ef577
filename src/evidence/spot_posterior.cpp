#include "evidence/spot_posterior.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numeric>

namespace pipebound::evidence {
namespace {

/// The beta-binomial probabilities of 0 to n, each times `tilt`^k and then scaled to sum to 1.
std::vector<double> tilted_beta_binomial(std::int64_t n, double alpha, double beta, double tilt) {
  if (tilt == 0) return {1};
  std::vector<double> weights(n + 1);
  for (std::int64_t i = 0; i < n; ++i) {
    const auto k = static_cast<double>(i);
    const auto rest = static_cast<double>(n - i);
    weights[i + 1] =
        weights[i] + std::log(tilt * rest / (k + 1) * (alpha + k) / (beta + (rest - 1)));
  }
  const double highest = *std::max_element(weights.begin(), weights.end());
  for (double& weight : weights) weight = std::exp(weight - highest);
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

}  // namespace

SpotPosterior::SpotPosterior(const SpotEvidence& evidence)
    : size_(evidence.size.value_or(0)), uninspected_(size_ - evidence.corroded - evidence.clean) {
  const double alpha = evidence.alpha + static_cast<double>(evidence.corroded);
  const std::vector<double> weights =
      tilted_beta_binomial(evidence.clean, alpha, evidence.beta, 1 - evidence.detection);
  constexpr double negligible = 1e-20;
  for (std::int64_t missed = 0; missed < std::ssize(weights); ++missed) {
    if (weights[missed] < negligible) continue;
    components_.push_back({weights[missed], alpha + static_cast<double>(missed),
                           evidence.beta + static_cast<double>(evidence.clean - missed),
                           evidence.corroded + missed});
  }
}

double SpotPosterior::mean_of(const Component& component) const {
  const double chance = component.alpha / (component.alpha + component.beta);
  if (size_ == 0) return chance;
  return (static_cast<double>(component.corroded) + static_cast<double>(uninspected_) * chance) /
         static_cast<double>(size_);
}

double SpotPosterior::mean() const {
  double sum = 0;
  for (const Component& component : components_) sum += component.weight * mean_of(component);
  return sum;
}

double SpotPosterior::variance() const {
  const double middle = mean();
  const auto rest = static_cast<double>(uninspected_);
  double sum = 0;
  for (const Component& component : components_) {
    const double total = component.alpha + component.beta;
    double within = component.alpha * component.beta / (total * total * (total + 1));
    if (size_ > 0) within *= rest * (total + rest) / static_cast<double>(size_ * size_);
    sum += component.weight * (within + std::pow(mean_of(component) - middle, 2));
  }
  return sum;
}

const std::vector<double>& SpotPosterior::count_cdf() const {
  if (!count_cdf_.empty()) return count_cdf_;
  count_cdf_.resize(size_ + 1);
  for (const Component& component : components_) {
    const auto chances = tilted_beta_binomial(uninspected_, component.alpha, component.beta, 1);
    for (std::int64_t k = 0; k <= uninspected_; ++k) {
      count_cdf_[component.corroded + k] += component.weight * chances[k];
    }
  }
  std::partial_sum(count_cdf_.begin(), count_cdf_.end(), count_cdf_.begin());
  return count_cdf_;
}

double SpotPosterior::cdf(double fraction) const {
  double sum = 0;
  if (size_ > 0) {
    sum = count_cdf()[static_cast<std::size_t>(fraction * static_cast<double>(size_) + 1e-9)];
  } else {
    for (const Component& component : components_) {
      sum += component.weight * boost::math::ibeta(component.alpha, component.beta, fraction);
    }
  }
  return std::min(sum, 1.0);
}

double SpotPosterior::quantile(double probability) const {
  if (size_ > 0) {
    const auto& below = count_cdf();
    const auto count = std::lower_bound(below.begin(), below.end() - 1, probability - 1e-12);
    return static_cast<double>(count - below.begin()) / static_cast<double>(size_);
  }
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 200 && high - low > 1e-13 * high; ++halving) {
    const double middle = (low + high) / 2;
    (cdf(middle) < probability ? low : high) = middle;
  }
  return high;
}

}  // namespace pipebound::evidence
