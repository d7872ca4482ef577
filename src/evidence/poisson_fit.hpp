// Maximum likelihood for Poisson counts, by Fisher scoring within bounds.
#pragma once

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace pipebound::evidence {

using Parameters = std::vector<double>;

struct PoissonModel {
  std::vector<double> observed;
  std::function<std::vector<double>(const Parameters&)> expected;
  Parameters lower, upper;  ///< A parameter is fixed where they are equal.
};

struct PoissonFit {
  Parameters parameters;
  double deviance = 0;
};

/// The local maximum that `start` leads to.
PoissonFit fit_poisson(const PoissonModel& model, Parameters start);

/// Vectors whose outer products sum to the covariance of the parameters.
std::vector<Parameters> error_directions(const PoissonModel& model, const Parameters& best);

/// The values of one parameter at which the deviance, with the others refitted, has risen by
/// `rise`; or its bounds, if it does not rise so far.
std::pair<double, double> profile_interval(const PoissonModel& model, const PoissonFit& best,
                                           std::size_t index, double rise);

}  // namespace pipebound::evidence
