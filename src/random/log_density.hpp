// The logarithm of a variable's density, in a form that vector kernels can evaluate.
#pragma once

#include <optional>

#include "pipebound/random/distribution.hpp"

namespace pipebound::random {

/// A variable x is measured on a scale y, which is x itself, its logarithm, or the log-odds of its
/// place in its range. There z = (y − offset)/width has one of three standard shapes. Two
/// distributions of one family and range have the same y, so their densities can be compared.
struct LogDensity {
  enum class Scale { linear, logarithmic, log_odds };
  /// −z²/2;  a·(z + 1 − eᶻ);  a·z − (a + b)·ln(1 + eᶻ).
  enum class Shape { normal, log_gamma, log_odds_beta };

  /// Empty for a constant, a uniform and a p-box, which have no such form.
  static std::optional<LogDensity> of(const Distribution& distribution);

  [[nodiscard]] double y_of(double x) const;
  [[nodiscard]] double z_of(double y) const { return (y - offset) / width; }
  /// Of y, within the range.
  [[nodiscard]] double operator()(double y) const;

  /// The y of the greatest density within the range.
  [[nodiscard]] double mode() const;
  /// The y on one side of that at which the logarithm has fallen by so much, or the range ends.
  [[nodiscard]] double tail(bool upper, double fall) const;

  Scale scale = Scale::linear;
  Shape shape = Shape::normal;
  double offset = 0, width = 1;
  double a = 1, b = 1;
  double constant = 0;                         ///< Is added to the shape.
  double lower = -HUGE_VAL, upper = HUGE_VAL;  ///< The range of x.
};

}  // namespace pipebound::random
