// Variables whose parameters are known only to lie in intervals, and the box that those span.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipebound/random/distribution.hpp"

namespace pipebound::random {

struct Interval {
  double low = 0, high = 0;

  Interval() = default;
  Interval(double value) : low(value), high(value) {}  // NOLINT(google-explicit-constructor)
  Interval(double from, double to) : low(from), high(to) {}

  [[nodiscard]] bool is_point() const { return low == high; }
  [[nodiscard]] double centre() const { return is_point() ? low : 0.5 * (low + high); }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(low, high);
  }
};

struct Variable {
  std::string name{};
  Family family = Family::constant;
  Interval mean{};    ///< A constant's value.
  Interval spread{};  ///< The cov or the sd.
  bool spread_is_cov = false;
  Interval lower = -HUGE_VAL, upper = HUGE_VAL;
  Interval bias = 1;           ///< Multiplies the mean.
  Interval position = 0.5;     ///< Within a p-box; [0, 1] spans it.
  bool mean_from_row = false;  ///< Each row of a listing brings its own mean.
  CdfPoints cdf_upper{}, cdf_lower{};
  Interval offset = 0;           ///< Is added to the mean, after the bias.
  double pivot = 0;              ///< The mean that the bias leaves as it is.
  bool spread_from_row = false;  ///< Each row brings its own sd too, and `spread` is 1.

  /// The distribution at the centre of the intervals.
  [[nodiscard]] Distribution distribution() const { return distribution(mean.centre()); }
  [[nodiscard]] Distribution distribution(double mean_before_bias) const;
  /// For a row that brings its own sd.
  [[nodiscard]] Distribution distribution(double mean_before_bias, double sd) const;

  /// The stated mean, before any bias, at the centre of its interval.
  [[nodiscard]] double central_mean() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, family, mean, spread, spread_is_cov, lower, upper, bias, position, mean_from_row,
            cdf_upper, cdf_lower, offset, pivot, spread_from_row);
  }
};

std::vector<std::string> names_of(const std::vector<Variable>& variables);

/// Turns a mean m that has no interval yet into [m(1 − level), m(1 + level)]. Whichever of the cov
/// and the sd was stated stays fixed; a uniform keeps its width.
Variable widened(Variable variable, double level);

/// A point of a box, each coordinate running from 0 at its low end to 1 at its high end.
using Point = std::vector<double>;

/// The parameters that are intervals.
class Box {
 public:
  explicit Box(std::vector<Variable> variables);

  [[nodiscard]] int dimension() const { return static_cast<int>(axes_.size()); }
  [[nodiscard]] Point centre() const { return Point(axes_.size(), 0.5); }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] int variable_of(int axis) const { return axes_[axis].variable; }

  /// The variable's name for a mean or a constant, otherwise "name.sd" and the like.
  [[nodiscard]] std::string name(int axis) const;
  [[nodiscard]] double value(int axis, double coordinate) const;

  /// Whether moving up this axis raises every quantile of its variable. For a variable whose
  /// negative values count as 0, `floored` asks the same of the quantiles above 0.
  [[nodiscard]] bool raises_variable(int axis, bool floored) const;

  /// The variables with every interval narrowed to its value at the point.
  [[nodiscard]] std::vector<Variable> at(const Point& point) const;

 private:
  struct Axis {
    int variable;
    Interval Variable::*field;
  };

  std::vector<Variable> variables_;
  std::vector<Axis> axes_;
};

}  // namespace pipebound::random
