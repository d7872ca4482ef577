// Quantile functions that have no cheap closed form, tabulated over standard normal space.
#pragma once

#include <functional>
#include <memory>

#include "random/kernels.hpp"

namespace pipebound::random {

using SharedSpline = std::shared_ptr<const Spline>;

/// Cubic Hermite interpolation of a smooth increasing function.
SharedSpline tabulate(const std::function<double(double)>& function);

/// The logarithm of a unit exponential variable, from which Weibull variables follow.
SharedSpline log_exponential_spline();
SharedSpline standard_gumbel_spline();

/// The logarithm of a gamma variable of unit scale.
SharedSpline log_gamma_spline(double shape);
SharedSpline beta_spline(double alpha, double beta);

}  // namespace pipebound::random
