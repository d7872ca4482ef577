#include "planning/enclosure/free_axes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/enclosure/tuning.hpp"

namespace pipebound::planning {
namespace {

using reliability::AxisInCell;
using reliability::SubBox;

AxisInCell::Condition condition_along(const Study& study, int model, const random::Box& box,
                                      int axis) {
  const random::Variable& variable = box.variables()[box.variable_of(axis)];
  if (!decides_survival(study, variable.name)) return AxisInCell::Condition::unmoved;
  const bool is_monotone = box.raises_variable(axis, true) &&
                           variable.family != random::Family::uniform &&
                           hastens_failure(study, study.models[model], variable.name) != 0;
  return is_monotone ? AxisInCell::Condition::monotone : AxisInCell::Condition::moved;
}

}  // namespace

FreeAxes::FreeAxes(const Study& study, const Task& task, const random::Box& box,
                   const Measure& measure, const Rows& rows)
    : box_(box),
      is_from_above_(measure.is_from_above()),
      whole_{random::Point(box.dimension(), 0), random::Point(box.dimension(), 1)} {
  int count = 0;
  for (int axis = 0; axis < box.dimension(); ++axis) {
    const reliability::Goal along{0, is_from_above_, {measure.trends()[axis]}};
    if (along.is_settled()) whole_.low[axis] = whole_.high[axis] = along.corner()[0];
    count += along.is_settled() ? 0 : 1;
    conditions_.push_back(condition_along(study, task.model, box, axis));
  }
  for (int axis = 0, last = -1; axis < box.dimension(); ++axis) {
    if (whole_.low[axis] == whole_.high[axis] || box.variable_of(axis) == last) continue;
    last = box.variable_of(axis);
    add(study, task, MovingDensities(box, last, whole_, rows));
  }
  if (obstacle_.empty() && count > tuning::most_free_axes) {
    obstacle_ = fmt::format("{} intervals have no known trend, and at most {} can be bounded",
                            count, tuning::most_free_axes);
  }
}

void FreeAxes::add(const Study& study, const Task& task, MovingDensities moving) {
  const random::Variable variable = moving.variable();
  const bool each_year = is_yearly(study, variable.name);
  const auto refuse = [&](const char* cause) {
    if (obstacle_.empty())
      obstacle_ = fmt::format("{} has no known trend, and {}", box_.name(moving.axes()[0]), cause);
  };
  if (is_correlated(study, variable.name)) {
    // The joint density of normal scores is narrower along each than that one's own density.
    const std::optional<double> narrowing = narrowing_of(study, variable.name);
    if (!moving.has_density() || !moving.only_shifts() || each_year)
      refuse("a correlated variable is covered only if its normal score merely shifts");
    if (!narrowing) refuse("its correlations are covered only if they are given as gaussian");
    if (!is_from_above_) refuse("a correlated variable can be bounded only from above");
    redrawn_.push_back({std::move(moving), narrowing.value_or(1)});
  } else if (variable.family == random::Family::uniform) {
    if (variable.mean_from_row || each_year)
      refuse("a uniform range cannot be bounded for each row or each year");
    uniform_.push_back(std::move(moving));
  } else if (!moving.has_density()) {
    refuse("its variable has no density");
  } else if (!moving.keeps_range()) {
    refuse("the limits of its variable move");
  } else if (each_year) {
    if (!is_from_above_) refuse("a yearly pressure can be bounded only from above");
    // It is integrated exactly. Each year's draw adds its curvature, and so does the draw that a
    // growth law or a formula may keep for life.
    redrawn_.push_back({std::move(moving), std::ceil(task.question.horizon()) + 1});
  } else {
    reweighted_.push_back(std::move(moving));
  }
}

std::vector<SubBox> FreeAxes::parts() {
  std::vector<SubBox> parts{whole_};
  std::vector<AxisInCell> axes = axes_in(whole_);
  // Both halves of such an axis would draw the samples at its middle.
  for (const Redrawn& redrawn : redrawn_) {
    for (const int axis : redrawn.moving.axes()) axes[axis] = {};
  }
  for (int halving = 0; halving < tuning::most_part_halvings; ++halving) {
    double bulge = 0;
    for (const AxisInCell& axis : axes) bulge += axis.bulge();
    if (bulge <= tuning::widest_part) break;
    const int widest = widest_axis(whole_, axes);
    axes[widest].curvature.rise /= 4;
    if (axes[widest].range_loss) *axes[widest].range_loss /= 2;
    std::vector<SubBox> halves;
    for (const SubBox& part : parts) {
      for (const bool upper : {false, true}) halves.push_back(half_of(part, widest, upper));
    }
    parts = std::move(halves);
  }
  return parts;
}

FreeAxes::Range FreeAxes::range_in(const MovingDensities& uniform, const SubBox& site) const {
  random::Interval all(HUGE_VAL, -HUGE_VAL);
  random::Interval shared(-HUGE_VAL, HUGE_VAL);
  random::Interval widths(HUGE_VAL, 0);
  for (const random::Point& corner : uniform.corners_of(site)) {
    const random::Distribution there = uniform.distribution_at(corner);
    const bool has_range = std::isfinite(there.lower);
    const double low = has_range ? there.lower : there.mean - std::numbers::sqrt3 * there.sd;
    const double high = has_range ? there.upper : there.mean + std::numbers::sqrt3 * there.sd;
    all = {std::min(all.low, low), std::max(all.high, high)};
    shared = {std::max(shared.low, low), std::min(shared.high, high)};
    widths = {std::min(widths.low, high - low), std::max(widths.high, high - low)};
  }
  if (is_from_above_) return {all, std::log((all.high - all.low) / widths.low)};
  return {shared, std::log(widths.high / std::max(shared.high - shared.low, 0.0))};
}

std::vector<AxisInCell> FreeAxes::axes_in(const SubBox& cell) {
  std::vector<AxisInCell> axes(cell.low.size());
  const auto take_curvatures = [&](MovingDensities& moving, double factor) {
    for (const int axis : moving.axes()) {
      const auto [rise, dip] = moving.curvature(cell, axis);
      axes[axis] = {{factor * rise, factor * dip}, std::nullopt, conditions_[axis]};
    }
  };
  for (MovingDensities& moving : reweighted_) take_curvatures(moving, 1);
  for (auto& [moving, factor] : redrawn_) take_curvatures(moving, factor);
  for (const MovingDensities& uniform : uniform_) {
    // The loss goes to the axes by their widths, so that they are halved in turn.
    const double loss = range_in(uniform, cell).loss;
    double widths = 0;
    for (const int axis : uniform.axes()) widths += cell.high[axis] - cell.low[axis];
    for (const int axis : uniform.axes())
      axes[axis] = {{}, loss * (cell.high[axis] - cell.low[axis]) / widths, conditions_[axis]};
  }
  return axes;
}

Variables FreeAxes::variables_at(const SubBox& site) const {
  Variables variables = box_.at(site.low);
  for (const MovingDensities& uniform : uniform_) {
    random::Variable& variable = variables[box_.variable_of(uniform.axes()[0])];
    const random::Interval range = range_in(uniform, site).bounding;
    variable.lower = range.low;
    variable.upper = range.high;
  }
  return variables;
}

random::Point FreeAxes::setting_of(const SubBox& site) const {
  random::Point setting;
  const auto take = [&](const MovingDensities& moving) {
    for (const int axis : moving.axes())
      setting.insert(setting.end(), {site.low[axis], site.high[axis]});
  };
  for (const MovingDensities& uniform : uniform_) take(uniform);
  for (const Redrawn& redrawn : redrawn_) take(redrawn.moving);
  return setting;
}

double FreeAxes::settings_of_a_cell() const {
  double settings = 1;
  for (const Redrawn& redrawn : redrawn_) settings *= std::exp2(redrawn.moving.axes().size());
  return std::min(settings, std::exp2(tuning::most_part_halvings));
}

}  // namespace pipebound::planning
