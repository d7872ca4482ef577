#include "reliability/enclosure/cell_bounds.hpp"

#include <algorithm>
#include <numeric>

#include "reliability/enclosure/tuning.hpp"

namespace pipebound::reliability {
namespace {

double range_loss_of(const std::vector<AxisInCell>& axes) {
  double loss = 0;
  for (const AxisInCell& axis : axes) loss += axis.range_loss.value_or(0);
  return loss;
}

Point centre_of(const SubBox& cell) {
  Point centre = cell.low;
  for (std::size_t i = 0; i < centre.size(); ++i) centre[i] = 0.5 * (centre[i] + cell.high[i]);
  return centre;
}

/// A site that spans a moving range says little of any one point, unless the span is small.
Sighting sighting_at(const SubBox& site, double value, double allowance, double range_loss) {
  return {centre_of(site), value, allowance / outer_sigmas + range_loss};
}

/// The allowance at which a value would pass, or at least be less to blame than the cell's width.
/// A rough value may only seem close to the target, so it is first sharpened just to the usual.
double needed_allowance(double value, double allowance, double slack, double target, double gap) {
  const double room = target - value;
  const double usual = tuning::allowance_share * gap;
  return std::max({room - slack, tuning::allowance_share * room,
                   tuning::allowance_per_slack * slack,
                   allowance > gap ? usual : tuning::least_allowance * gap});
}

/// The greatest of (1 − t)·first + t·last + rise·t·(1 − t). A steep edge has it at an end.
double peak_between(double first, double last, double rise) {
  const double climb = std::abs(last - first);
  if (climb >= rise) return std::max(first, last);
  return 0.5 * (first + last) + 0.25 * (rise + climb * climb / rise);
}

/// A cell's corners. Bit k of a corner's position says which end of the k-th spanned axis it is at.
class Corners {
 public:
  Corners(const SubBox& cell, const std::vector<AxisInCell>& axes) : cell_(cell) {
    for (int axis = 0; axis < std::ssize(axes); ++axis) {
      if (cell.low[axis] < cell.high[axis] && !axes[axis].range_loss) spanned_.push_back(axis);
    }
    readings.resize(std::size_t{1} << spanned_.size());
  }

  [[nodiscard]] SubBox site(std::size_t corner) const {
    SubBox site = cell_;
    for (const int axis : spanned_) {
      site.low[axis] = site.high[axis] = ((corner & 1U) != 0 ? cell_.high : cell_.low)[axis];
      corner >>= 1U;
    }
    return site;
  }

  /// With or without the allowances for sampling error.
  [[nodiscard]] double bound(const std::vector<AxisInCell>& axes, bool cautious) const {
    std::vector<double> peaks;
    peaks.reserve(readings.size());
    for (const Reading& reading : readings)
      peaks.push_back(reading.value + (cautious ? reading.allowance : 0));
    std::size_t left = peaks.size();
    for (const int axis : spanned_) {
      left /= 2;
      for (std::size_t i = 0; i < left; ++i)
        peaks[i] = peak_between(peaks[2 * i], peaks[2 * i + 1], axes[axis].curvature.rise);
    }
    const double loss = range_loss_of(axes) + condition_loss(axes);
    return peaks[0] + loss + hazard_loss(axes, loss);
  }

  std::vector<Reading> readings;

 private:
  /// A condition's probability inside the cell is at least the corners' mean less the bulges. Along
  /// a monotone axis it is also at least the lesser end's, and nowhere is it above 1.
  [[nodiscard]] double condition_loss(const std::vector<AxisInCell>& axes) const {
    using Condition = AxisInCell::Condition;
    double least = 1;
    for (const Reading& reading : readings) least = std::min(least, reading.least_condition);
    double all = 0;
    double not_monotone = 0;
    for (const AxisInCell& axis : axes) {
      const double loss = axis.bulge() + std::expm1(axis.range_loss.value_or(0));
      all += axis.condition != Condition::unmoved ? loss : 0;
      not_monotone += axis.condition == Condition::moved ? loss : 0;
    }
    if (all == 0) return 0;
    return least > not_monotone ? -std::log(std::max(least - not_monotone, 1 - all / least))
                                : HUGE_VAL;
  }

  /// A hazard −ln(1 − p) grows faster than p does.
  [[nodiscard]] double hazard_loss(const std::vector<AxisInCell>& axes, double growth) const {
    double p = 0;
    for (const Reading& reading : readings) p = std::max(p, reading.greatest_hazard);
    if (p == 0) return 0;
    for (const AxisInCell& axis : axes) growth += axis.bulge();
    const double grown = p * std::exp(growth);
    return grown < 1 ? std::log(std::log1p(-grown) / std::log1p(-p)) - growth : HUGE_VAL;
  }

  const SubBox& cell_;
  std::vector<int> spanned_;
};

int most_helpful_axis(const SubBox& cell, const std::vector<AxisInCell>& axes,
                      const Corners& corners, double outer) {
  int best = widest_axis(cell, axes);
  double greatest_gain = 0;
  for (int axis = 0; std::isfinite(outer) && axis < std::ssize(axes); ++axis) {
    if (cell.low[axis] == cell.high[axis]) continue;
    std::vector<AxisInCell> halved = axes;
    halved[axis].curvature.rise /= 4;
    const double gain = axes[axis].range_loss ? 0.5 * tuning::support_loss * *axes[axis].range_loss
                                              : outer - corners.bound(halved, true);
    if (gain > greatest_gain) best = axis;
    greatest_gain = std::max(greatest_gain, gain);
  }
  return best;
}

/// The site at the cell's centre, or on the lower face of each axis along which Q is steep.
SubBox tangent_site(const SubBox& cell, const std::vector<AxisInCell>& axes,
                    const std::vector<double>& slopes) {
  SubBox site = cell;
  const Point centre = centre_of(cell);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (axes[axis].range_loss) continue;
    const bool is_steep = std::abs(slopes[axis]) > tuning::steep_slope * axes[axis].curvature.rise;
    site.low[axis] = site.high[axis] = (!is_steep          ? centre
                                        : slopes[axis] > 0 ? cell.low
                                                           : cell.high)[axis];
  }
  return site;
}

}  // namespace

int widest_axis(const SubBox& cell, const std::vector<AxisInCell>& axes) {
  int widest = -1;
  double greatest = -1;
  for (int axis = 0; axis < std::ssize(axes); ++axis) {
    const double width = axes[axis].bulge() + axes[axis].range_loss.value_or(0);
    if (cell.low[axis] == cell.high[axis] || width <= greatest) continue;
    widest = axis;
    greatest = width;
  }
  return widest;
}

std::optional<CellBound> bound_from_above(Landscape& landscape, const SubBox& cell, double target,
                                          double gap) {
  const std::vector<AxisInCell> axes = landscape.axes_in(cell);
  Corners corners(cell, axes);
  const auto read = [&](std::size_t corner, double allowance) {
    const std::optional<Reading> reading = landscape.read(corners.site(corner), allowance);
    if (reading) corners.readings[corner] = *reading;
    return reading.has_value();
  };
  for (std::size_t corner = 0; corner < corners.readings.size(); ++corner) {
    if (!read(corner, HUGE_VAL)) return std::nullopt;
  }
  const auto is_lower = [](const Reading& a, const Reading& b) { return a.value < b.value; };
  CellBound bound;
  for (bool is_sharper = true; is_sharper;) {
    const auto top = std::max_element(corners.readings.begin(), corners.readings.end(), is_lower);
    bound.best = sighting_at(corners.site(top - corners.readings.begin()), top->value,
                             top->allowance, range_loss_of(axes));
    bound.outer = corners.bound(axes, true);
    if (bound.outer <= target) return bound;
    const double slack = corners.bound(axes, false) - top->value;
    is_sharper = false;
    for (std::size_t corner = 0; corner < corners.readings.size(); ++corner) {
      const double needed = needed_allowance(
          corners.readings[corner].value, corners.readings[corner].allowance, slack, target, gap);
      if (corners.readings[corner].allowance <= needed) continue;
      is_sharper = read(corner, needed);
      if (!is_sharper) break;
    }
  }
  bound.outer = corners.bound(axes, true);
  bound.axis = most_helpful_axis(cell, axes, corners, bound.outer);
  return bound;
}

std::optional<CellBound> bound_from_below(Landscape& landscape, const SubBox& cell, double target,
                                          double gap) {
  const std::vector<AxisInCell> axes = landscape.axes_in(cell);
  const double range_loss = range_loss_of(axes);
  CellBound bound{HUGE_VAL, widest_axis(cell, axes)};
  if (std::isinf(range_loss)) return bound;
  double fixed_loss = range_loss;
  for (const AxisInCell& axis : axes) fixed_loss += axis.curvature.dip;
  const auto slack_of = [&](const Tangent& tangent) {
    return std::accumulate(tangent.falls.begin(), tangent.falls.end(), fixed_loss);
  };
  const auto outer_of = [&](const Tangent& tangent) {
    return -tangent.value + tangent.allowance + slack_of(tangent);
  };

  SubBox site = tangent_site(cell, axes, std::vector<double>(axes.size()));
  std::optional<Tangent> tangent = landscape.tangent(site, cell, HUGE_VAL);
  if (!tangent) return std::nullopt;
  // The slopes choose the site, and are the better known the sharper the tangent is.
  for (int step = 0; outer_of(*tangent) > target; ++step) {
    const SubBox moved =
        step < tuning::tangent_moves ? tangent_site(cell, axes, tangent->slopes) : site;
    const bool stays = moved.low == site.low;
    const double needed =
        needed_allowance(-tangent->value, tangent->allowance, slack_of(*tangent), target, gap);
    if (stays && tangent->allowance <= needed) break;
    std::optional<Tangent> next =
        landscape.tangent(moved, cell, stays || step > 0 ? needed : HUGE_VAL);
    if (!next) break;
    site = moved;
    tangent = std::move(next);
  }

  bound.best = sighting_at(site, -tangent->value, tangent->allowance, range_loss);
  bound.outer = outer_of(*tangent);
  double greatest_loss = 0;
  for (int axis = 0; axis < std::ssize(axes); ++axis) {
    const double loss = tangent->falls[axis] + axes[axis].curvature.dip +
                        tuning::support_loss * axes[axis].range_loss.value_or(0);
    if (loss > greatest_loss) bound.axis = axis;
    greatest_loss = std::max(greatest_loss, loss);
  }
  return bound;
}

}  // namespace pipebound::reliability
