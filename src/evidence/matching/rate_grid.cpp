#include "evidence/matching/rate_grid.hpp"

#include <Eigen/Core>
#include <numeric>

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

using RateVector = Eigen::Matrix<double, tuning::rate_cells, 1>;

}  // namespace

double normalise(ByRate& numbers) {
  const double sum = std::accumulate(numbers.begin(), numbers.end(), 0.0);
  for (double& number : numbers) number /= sum;
  return sum;
}

RateSpread::RateSpread(double log_sd) {
  for (int centre = 0; centre < tuning::rate_cells; ++centre) {
    for (int cell = 0; cell < tuning::rate_cells; ++cell) {
      // The floor keeps every rate possible, and the sums clear of subnormal numbers.
      shares_[centre][cell] = std::max(
          normal_density(tuning::rate_step * (cell - centre) + 0.5 * square(log_sd), log_sd),
          1e-30);
    }
    normalise(shares_[centre]);
  }
}

ByRate RateSpread::means_of(const ByRate& values) const {
  ByRate means;
  for (int centre = 0; centre < tuning::rate_cells; ++centre)
    means[centre] = RateVector::Map(shares_[centre].data()).dot(RateVector::Map(values.data()));
  return means;
}

ByRate RateSpread::spread(const ByRate& probabilities) const {
  ByRate shares{};
  for (int centre = 0; centre < tuning::rate_cells; ++centre)
    RateVector::Map(shares.data()) +=
        probabilities[centre] * RateVector::Map(shares_[centre].data());
  return shares;
}

}  // namespace pipebound::evidence::matching
