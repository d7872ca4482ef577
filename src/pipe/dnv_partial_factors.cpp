#include "pipebound/pipe/dnv_partial_factors.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace pipebound::pipe {
namespace {

double tabled_gamma_d(SafetyClass safety_class, double sd) {
  switch (safety_class) {
    case SafetyClass::low:
      if (sd >= 0.08) return 1.2;
      return sd < 0.04 ? 1 + 4 * sd : 1 + 5.5 * sd - 37.5 * sd * sd;
    case SafetyClass::medium:
      return 1 + 4.6 * sd - 13.9 * sd * sd;
    case SafetyClass::high:
      return 1 + 4.3 * sd - 4.1 * sd * sd;
    default:
      return sd < 0.03 ? 1 + 4 * sd : 0.92 + 7.1 * sd - 8.3 * sd * sd;
  }
}

/// Defects further apart than these do not interact: in mm along the pipe, and degrees round it.
double axial_spacing(const Pipe<>& pipe) { return 2 * std::sqrt(pipe.diameter * pipe.wall); }
double angular_spacing(const Pipe<>& pipe) { return 360 * std::sqrt(pipe.wall / pipe.diameter); }

double end_of(const PlacedDefect& placed) { return placed.start + placed.defect.length; }

/// The degrees from an angle to the nearer edge of a defect; negative inside it.
double angle_to_edge(const PlacedDefect& placed, double angle) {
  if (!placed.clock) return -360;
  return std::abs(std::remainder(*placed.clock - angle, 360)) -
         180 * placed.width / (std::numbers::pi * placed.pipe.diameter);
}

bool are_in_line(const PlacedDefect& a, const PlacedDefect& b) {
  if (!a.clock) return true;
  return angle_to_edge(b, *a.clock) + angle_to_edge(a, *a.clock) <= angular_spacing(a.pipe);
}

/// The defects that have a neighbour, in order along the line.
std::vector<std::size_t> with_neighbours(const std::vector<PlacedDefect>& defects) {
  std::vector<std::size_t> order(defects.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return defects[a].start < defects[b].start; });
  std::vector<bool> has_neighbour(defects.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const PlacedDefect& first = defects[order[i]];
    const double reach = end_of(first) + axial_spacing(first.pipe);
    const std::size_t last = std::min(order.size(), i + longest_combination);
    for (std::size_t j = i + 1; j < last && defects[order[j]].start <= reach; ++j) {
      if (are_in_line(first, defects[order[j]])) {
        has_neighbour[order[i]] = has_neighbour[order[j]] = true;
      }
    }
  }
  std::erase_if(order, [&](std::size_t index) { return !has_neighbour[index]; });
  return order;
}

/// Defects that overlap on a projection line, as one of their whole length and greatest depth.
struct Composite {
  PlacedDefect placed;
  std::size_t first = 0, last = 0;  ///< Its members are [first, last) of the line's defects.
};

/// Of two pipes that a combination spans, that with the lower intact strength.
const Pipe<>& weaker_pipe(const Pipe<>& a, const Pipe<>& b) {
  return a.tensile_strength * a.wall <= b.tensile_strength * b.wall ? a : b;
}

std::vector<Composite> merge_overlaps(const std::vector<PlacedDefect>& defects,
                                      const std::vector<std::size_t>& on_line) {
  std::vector<Composite> composites;
  for (std::size_t i = 0; i < on_line.size(); ++i) {
    const PlacedDefect& next = defects[on_line[i]];
    if (composites.empty() || next.start > end_of(composites.back().placed)) {
      composites.push_back({next, i, i + 1});
      continue;
    }
    PlacedDefect& merged = composites.back().placed;
    merged.defect = {std::max(merged.defect.depth, next.defect.depth),
                     std::max(end_of(merged), end_of(next)) - merged.start};
    merged.sizing_sd = std::max(merged.sizing_sd, next.sizing_sd);
    merged.pipe = weaker_pipe(merged.pipe, next.pipe);
    composites.back().last = i + 1;
  }
  return composites;
}

/// Composite n with each of those that follow it closely: their whole length, and the depth and
/// sizing error averaged over it.
std::vector<Combination> combinations_from(const std::vector<Composite>& composites, std::size_t n,
                                           const PartialFactorRule& rule) {
  std::vector<Combination> found;
  Pipe<> pipe = composites[n].placed.pipe;
  double area = 0;
  double sizing_area = 0;
  for (std::size_t m = n; m < std::min(composites.size(), n + longest_combination); ++m) {
    const PlacedDefect& next = composites[m].placed;
    if (m > n && next.start - end_of(composites[m - 1].placed) > axial_spacing(next.pipe)) break;
    pipe = weaker_pipe(pipe, next.pipe);
    area += next.defect.depth * next.defect.length;
    sizing_area += next.sizing_sd * next.defect.length;
    const double length = end_of(next) - composites[n].placed.start;
    const Defect<> size{m == n ? next.defect.depth : area / length, length};
    const double sd = m == n ? next.sizing_sd : sizing_area / length;
    found.push_back({partial_factor_pressure(pipe, size, sd, rule.factors(sd)), size,
                     composites[m].last - composites[n].first});
  }
  return found;
}

void keep_weaker(Combination& kept, const Combination& other) {
  if (other.pressure < kept.pressure) kept = other;
}

void combine_on_line(const std::vector<PlacedDefect>& defects,
                     const std::vector<std::size_t>& on_line, const PartialFactorRule& rule,
                     std::vector<Combination>& weakest) {
  const std::vector<Composite> composites = merge_overlaps(defects, on_line);
  std::vector<Combination> of_composite(composites.size(), {HUGE_VAL, {}, 0});
  for (std::size_t n = 0; n < composites.size(); ++n) {
    const std::vector<Combination> found = combinations_from(composites, n, rule);
    Combination reaching_here = found.back();
    for (std::size_t k = found.size(); k-- > 0;) {
      keep_weaker(reaching_here, found[k]);
      keep_weaker(of_composite[n + k], reaching_here);
    }
    if (of_composite[n].defects == 1) continue;
    for (std::size_t i = composites[n].first; i < composites[n].last; ++i) {
      keep_weaker(weakest[on_line[i]], of_composite[n]);
    }
  }
}

}  // namespace

PartialFactors PartialFactorRule::factors(double sd) const {
  constexpr std::array relative{0.90, 0.85, 0.80, 0.76};
  constexpr std::array absolute{0.94, 0.88, 0.82, 0.77};
  return {gamma_m.value_or((absolute_sizing ? absolute : relative)[static_cast<int>(safety_class)]),
          gamma_d.value_or(tabled_gamma_d(safety_class, sd)),
          epsilon_d.value_or(sd <= 0.04 ? 0 : -1.33 + 37.5 * sd - 104.2 * sd * sd)};
}

double partial_factor_pressure(const Pipe<>& pipe, const Defect<>& defect, double sizing_sd,
                               const PartialFactors& factors) {
  const double r = factors.gamma_d * (defect.depth / pipe.wall + factors.epsilon_d * sizing_sd);
  return r >= 1 ? 0 : factors.gamma_m * dnv_rp_f101(pipe, defect.length).pressure(r);
}

std::vector<Combination> combine_neighbours(const std::vector<PlacedDefect>& defects,
                                            const PartialFactorRule& rule) {
  std::vector<Combination> weakest;
  double line_spacing = 360;
  for (const PlacedDefect& placed : defects) {
    weakest.push_back({partial_factor_pressure(placed.pipe, placed.defect, placed.sizing_sd,
                                               rule.factors(placed.sizing_sd)),
                       placed.defect});
    if (placed.clock) line_spacing = std::min(line_spacing, angular_spacing(placed.pipe));
  }

  // Each axial projection line takes the defects that come within one spacing of it.
  const std::vector<std::size_t> candidates = with_neighbours(defects);
  const int lines = static_cast<int>(std::ceil(360 / std::max(line_spacing, 5.0)));
  for (int line = 0; line < lines; ++line) {
    std::vector<std::size_t> on_line = candidates;
    std::erase_if(on_line, [&](std::size_t index) {
      return angle_to_edge(defects[index], 360.0 * line / lines) >
             angular_spacing(defects[index].pipe);
    });
    combine_on_line(defects, on_line, rule, weakest);
  }
  return weakest;
}

}  // namespace pipebound::pipe
