#pragma once

#include <array>
#include <cmath>
#include <string_view>
#include <utility>
#include <vector>

namespace pipebound::random {

enum class Family {
  constant,
  normal,
  lognormal,
  weibull,
  gumbel,
  gamma,
  exponential,
  uniform,
  beta,
  pbox
};

/// The families' names in decks, in the order of `Family`.
inline constexpr std::array<std::string_view, 10> family_names{
    "constant", "normal",      "lognormal", "weibull", "gumbel",
    "gamma",    "exponential", "uniform",   "beta",    "pbox"};

/// A piecewise-linear distribution function, as (value, probability) from probability 0 to 1.
using CdfPoints = std::vector<std::pair<double, double>>;

/// A distribution by its moments. Gumbel is that of the largest value.
struct Distribution {
  Family family = Family::constant;
  double mean = 0;
  double sd = 0;

  /// The range of a uniform, a beta or a p-box. Any other family is truncated to it, and `mean`
  /// and `sd` are those before truncation. A uniform may have its moments instead.
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;

  /// A p-box lies between two distribution functions: these, or if they are empty the envelope of
  /// all distributions with its range, mean and sd. `position` runs from 0, the edge with the
  /// smallest values, to 1, the edge with the largest.
  CdfPoints cdf_upper{}, cdf_lower{};
  double position = 0.5;
};

/// Throws std::domain_error, with the cause, if there is no such distribution.
void validate(const Distribution& distribution);

}  // namespace pipebound::random
