#include "pipebound/random/variable.hpp"

#include <algorithm>
#include <utility>

namespace pipebound::random {
namespace {

bool is_given_by_range(const Variable& variable) {
  return variable.family == Family::uniform && std::isfinite(variable.lower.low);
}

}  // namespace

Distribution Variable::distribution(double mean_before_bias) const {
  const double biased = pivot + (mean_before_bias - pivot) * bias.centre() + offset.centre();
  double sd = spread.centre() * (spread_is_cov ? std::abs(biased) : 1);
  if (family == Family::exponential) sd = std::abs(biased);
  return {family,         biased,    sd,        lower.centre(),
          upper.centre(), cdf_upper, cdf_lower, position.centre()};
}

Distribution Variable::distribution(double mean_before_bias, double sd) const {
  Distribution of_row = distribution(mean_before_bias);
  if (spread_is_cov && mean_before_bias == 0) return of_row;
  of_row.sd *= spread_is_cov ? sd / std::abs(mean_before_bias) : sd;
  return of_row;
}

double Variable::central_mean() const {
  return is_given_by_range(*this) ? 0.5 * (lower.centre() + upper.centre()) : mean.centre();
}

std::vector<std::string> names_of(const std::vector<Variable>& variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  return names;
}

Variable widened(Variable variable, double level) {
  if (level == 0 || variable.family == Family::pbox) return variable;
  if (is_given_by_range(variable)) {
    if (!variable.lower.is_point() || !variable.upper.is_point()) return variable;
    variable.mean = variable.central_mean();
    variable.spread = (variable.upper.low - variable.lower.low) / std::sqrt(12.0);
    variable.spread_is_cov = false;
    variable.lower = -HUGE_VAL;
    variable.upper = HUGE_VAL;
  }
  if (!variable.mean.is_point() || !variable.bias.is_point() || !variable.offset.is_point())
    return variable;
  if (variable.mean_from_row) {
    // The same mean for each row, in a form whose bias scales the row's whole value.
    variable.offset =
        variable.offset.low + std::exchange(variable.pivot, 0) * (1 - variable.bias.low);
  }
  Interval& moved = variable.mean_from_row ? variable.bias : variable.mean;
  const double reach = level * std::abs(moved.low);
  moved = {moved.low - reach, moved.low + reach};
  return variable;
}

Box::Box(std::vector<Variable> variables) : variables_(std::move(variables)) {
  for (int i = 0; i < static_cast<int>(variables_.size()); ++i) {
    for (const auto field : {&Variable::mean, &Variable::bias, &Variable::spread, &Variable::lower,
                             &Variable::upper, &Variable::position, &Variable::offset}) {
      if (!(variables_[i].*field).is_point()) axes_.push_back({i, field});
    }
  }
}

std::string Box::name(int axis) const {
  const auto& [index, field] = axes_[axis];
  const Variable& variable = variables_[index];
  if (field == &Variable::mean) return variable.name;
  if (field == &Variable::spread) return variable.name + (variable.spread_is_cov ? ".cov" : ".sd");
  if (field == &Variable::bias) return variable.name + ".bias";
  if (field == &Variable::offset) return variable.name + ".offset";
  if (field == &Variable::position) return variable.name + ".position";
  return variable.name + (field == &Variable::lower ? ".lower" : ".upper");
}

double Box::value(int axis, double coordinate) const {
  const Interval& range = variables_[axes_[axis].variable].*axes_[axis].field;
  return std::lerp(range.low, range.high, coordinate);
}

bool Box::raises_variable(int axis, bool floored) const {
  const auto& [index, field] = axes_[axis];
  const Variable& variable = variables_[index];
  if (field == &Variable::position) return true;
  if (variable.family == Family::beta || variable.family == Family::pbox) return false;
  if (field == &Variable::lower || field == &Variable::upper) return true;
  if (field == &Variable::spread) return false;

  const bool positive = variable.mean_from_row || variable.mean.low > 0;
  if (field == &Variable::bias && (!positive || variable.pivot != 0)) return false;
  const bool truncated = std::isfinite(variable.lower.low) || std::isfinite(variable.upper.low);
  switch (variable.family) {
    case Family::constant:
    case Family::exponential:
      return true;
    case Family::normal:
    case Family::gumbel:
    case Family::uniform:
      // A fixed sd shifts the variable; a fixed cov scales it, and its negative values fall.
      return !variable.spread_is_cov || (floored && positive && !truncated);
    default:
      // With a fixed sd the shape changes, and a smaller mean has the longer upper tail.
      return variable.spread_is_cov;
  }
}

std::vector<Variable> Box::at(const Point& point) const {
  std::vector<Variable> narrowed = variables_;
  for (int axis = 0; axis < dimension(); ++axis) {
    narrowed[axes_[axis].variable].*axes_[axis].field = value(axis, point[axis]);
  }
  return narrowed;
}

}  // namespace pipebound::random
