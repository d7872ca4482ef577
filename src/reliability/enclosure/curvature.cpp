#include "reliability/enclosure/curvature.hpp"

#include <algorithm>

#include "reliability/enclosure/tuning.hpp"

namespace pipebound::reliability {
namespace {

using random::LogDensity;

/// Values of y in increasing order that span a density, closest together at its mode.
std::vector<double> knots_of(const LogDensity& density) {
  const double mode = density.mode();
  const std::array ends{density.tail(false, tuning::tail_fall),
                        density.tail(true, tuning::tail_fall)};
  std::vector<double> knots;
  for (int i = -tuning::tail_knots; i <= tuning::tail_knots; ++i) {
    const double part = static_cast<double>(i) / tuning::tail_knots;
    knots.push_back(std::lerp(mode, ends[i > 0 ? 1 : 0], part * part));
  }
  return knots;
}

/// At one value of the variable, ln f − ln f₀ and ln f₁ − ln f₀.
struct Change {
  double so_far, whole;
};

struct Excess {
  double share, size;
};

/// The share that makes the greatest of sign·(so_far − share·whole) least. That is a convex
/// function of the share, so the slope of its greatest term shows the way.
Excess least_excess(const std::vector<Change>& changes, double sign) {
  double low = 0;
  double high = 1;
  Excess excess{};
  for (int step = 0; step < tuning::share_halvings; ++step) {
    excess = {0.5 * (low + high), -HUGE_VAL};
    double slope = 0;
    for (const auto& [so_far, whole] : changes) {
      const double size = sign * (so_far - excess.share * whole);
      if (size <= excess.size) continue;
      excess.size = size;
      slope = -sign * whole;
    }
    (slope > 0 ? high : low) = excess.share;
  }
  return excess;
}

}  // namespace

Curvature curvature_along(const std::vector<DensityPath>& paths) {
  std::array<std::vector<Change>, tuning::places_between.size()> changes;
  for (const DensityPath& path : paths) {
    const LogDensity first = path(0);
    const LogDensity last = path(1);
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const LogDensity between = path(tuning::places_between[i]);
      for (const double y : knots_of(between))
        changes[i].push_back({between(y) - first(y), last(y) - first(y)});
    }
  }
  Curvature curvature;
  for (const std::vector<Change>& at_place : changes) {
    const auto overflows = [](const Change& change) { return !std::isfinite(change.whole); };
    if (std::any_of(at_place.begin(), at_place.end(), overflows)) return {HUGE_VAL, HUGE_VAL};
    const auto [share, size] = least_excess(at_place, 1);
    curvature.rise = std::max(curvature.rise, tuning::grid_margin * size / (share * (1 - share)));
    curvature.dip = std::max(curvature.dip, tuning::grid_margin * least_excess(at_place, -1).size);
  }
  return curvature;
}

double divergence(const LogDensity& from, const LogDensity& to) {
  const std::vector<double> knots = knots_of(to);
  double mass = 0;
  double weighted = 0;
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    const double log_density = to(knots[i]);
    const double part = std::exp(log_density) * (knots[i + 1] - knots[i - 1]);
    mass += part;
    weighted += part * std::exp(std::min(log_density - from(knots[i]), 200.0));
  }
  return std::max(std::log(weighted / mass), 0.0);
}

}  // namespace pipebound::reliability
