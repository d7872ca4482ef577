#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace pipebound::evidence::matching {

inline double square(double x) { return x * x; }

inline double normal_density(double error, double sd) {
  return std::exp(-0.5 * square(error / sd)) * (std::numbers::inv_sqrtpi / std::numbers::sqrt2) /
         sd;
}

/// The chance that a normal variable lies above a limit. It is never quite 0, so it may divide.
inline double chance_above(double limit, double mean, double sd) {
  return std::max(0.5 * std::erfc((limit - mean) / (sd * std::numbers::sqrt2)), 1e-200);
}

/// Student's t with 4 degrees of freedom, since a tool's errors of position have long tails.
inline double long_tailed_density(double error, double scale) {
  const double base = 1 / (1 + 0.25 * square(error / scale));
  return 0.375 / scale * base * base * std::sqrt(base);
}

/// What an error of this many scales counts for in fitting that distribution.
inline double long_tailed_weight(double scales) { return 5 / (4 + scales * scales); }

/// Of at least one value.
inline double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The same angle, from −180 to 180 degrees.
inline double nearest_turn(double degrees) {
  return degrees - 360 * std::floor(degrees / 360 + 0.5);
}

}  // namespace pipebound::evidence::matching
