#include "pipebound/evidence/observation.hpp"

#include <algorithm>
#include <numeric>

#include "pipebound/random/normal.hpp"

namespace pipebound::evidence {
namespace {

constexpr int prior_bins = 4096;

}  // namespace

Likelihood::Likelihood(Observation observation, double nominal_wall)
    : observation_(std::move(observation)), nominal_wall_(nominal_wall) {
  if (needs_prior()) mass_ = sized_mass_ = std::vector<double>(prior_bins + 1);
}

bool Likelihood::needs_prior() const {
  return observation_.kind == Observation::Kind::largest_found;
}

double Likelihood::sizing_density(double depth) const {
  return random::normal_pdf((observation_.depth - depth) / observation_.depth_sd) /
         observation_.depth_sd;
}

double Likelihood::bin_position(double depth) const {
  const double position = prior_bins * depth / (depth + observation_.depth + observation_.depth_sd);
  return std::min(position, prior_bins - 1e-6);
}

void Likelihood::add_prior(double depth, double weight) {
  const auto bin = static_cast<std::size_t>(bin_position(depth)) + 1;
  mass_[bin] += weight;
  sized_mass_[bin] += weight * sizing_density(depth);
}

void Likelihood::finish_prior() {
  std::partial_sum(mass_.begin(), mass_.end(), mass_.begin());
  std::partial_sum(sized_mass_.begin(), sized_mass_.end(), sized_mass_.begin());
}

double Likelihood::smaller_found(double depth) const {
  const double position = bin_position(depth);
  const auto edge = static_cast<std::size_t>(position);
  const double within = position - static_cast<double>(edge);
  const double mass = std::lerp(mass_[edge], mass_[edge + 1], within);
  // Far down the prior's lower tail, anything smaller is hardly smaller.
  if (mass <= 0) return sizing_density(depth);
  return std::lerp(sized_mass_[edge], sized_mass_[edge + 1], within) / mass;
}

double Likelihood::operator()(double depth) const {
  if (observation_.kind == Observation::Kind::measured) return sizing_density(depth);
  const double missed = observation_.pod.miss(depth, nominal_wall_);
  if (observation_.kind == Observation::Kind::nothing_found) return missed;
  if (observation_.kind == Observation::Kind::detected) return 1 - missed;
  return (1 - missed) * sizing_density(depth) + missed * smaller_found(depth);
}

}  // namespace pipebound::evidence
