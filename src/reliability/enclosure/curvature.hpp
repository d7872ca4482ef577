// How a density changes between two values of a parameter.
#pragma once

#include <functional>
#include <vector>

#include "random/log_density.hpp"

namespace pipebound::reliability {

/// A density at a place from 0 to 1 along an interval of one parameter.
using DensityPath = std::function<random::LogDensity(double place)>;

/// For each place there is a share t such that, at every value of the variable,
///     ln f ≤ (1 − t)·ln f₀ + t·ln f₁ + rise·t·(1 − t),
/// and another such that ln f ≥ (1 − t)·ln f₀ + t·ln f₁ − dip.
///
/// By Hölder's inequality the first holds for the logarithm of any ∫h·f with h ≥ 0 as well. For a
/// normal score that moves by s standard deviations, `rise` is s²/2 and `dip` is 0.
struct Curvature {
  double rise = 0, dip = 0;
};

/// The same shares serve all the paths, so the result holds for a sum over them too.
Curvature curvature_along(const std::vector<DensityPath>& paths);

/// ln E[w²], where w is the weight that turns draws `from` one density into draws of another. The
/// effective sample size falls by about e to this power. It is s² for a normal score.
double divergence(const random::LogDensity& from, const random::LogDensity& to);

}  // namespace pipebound::reliability
