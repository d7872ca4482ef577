#include "pipebound/pipe/effective_area.hpp"

#include <algorithm>

#include "random/bisect.hpp"

namespace pipebound::pipe {

Defect<> extent_of(const Profile& profile) {
  double deepest = 0;
  for (const ProfileStation& station : profile) deepest = std::max(deepest, station.depth);
  return {deepest, profile.back().position - profile.front().position};
}

WeakestStretch weakest_stretch(const Pipe<>& pipe, const Profile& profile) {
  std::vector<double> lost_area(profile.size());  // From the first station on.
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const double depth =
        0.5 * (std::min(profile[i - 1].depth, pipe.wall) + std::min(profile[i].depth, pipe.wall));
    lost_area[i] = lost_area[i - 1] + depth * (profile[i].position - profile[i - 1].position);
  }
  WeakestStretch weakest{HUGE_VAL};
  for (std::size_t first = 0; first < profile.size(); ++first) {
    for (std::size_t last = first + 1; last < profile.size(); ++last) {
      const double length = profile[last].position - profile[first].position;
      const double mean_depth = std::min((lost_area[last] - lost_area[first]) / length, pipe.wall);
      StrengthCurve<double> curve = modified_b31g(pipe, length);
      curve.shape = 1;  // The area is measured, and not guessed from the greatest depth.
      const double pressure = curve.pressure(mean_depth / pipe.wall);
      if (pressure < weakest.failure_pressure)
        weakest = {pressure, profile[first].position, profile[last].position, mean_depth};
    }
  }
  return weakest;
}

std::optional<Defect<>> equivalent_defect(const Pipe<>& pipe, double depth,
                                          double failure_pressure) {
  constexpr double whole_joint = 12'000;
  constexpr int length_bits = 32;  // To a few nanometres.
  const StrengthCurve<double> longest = modified_b31g(pipe, whole_joint);
  if (!(failure_pressure > 0 && failure_pressure < longest.intact)) return std::nullopt;
  const double r = std::min(depth / pipe.wall, 1.0);
  if (longest.pressure(r) > failure_pressure)
    return Defect<>{longest.relative_depth_at(failure_pressure) * pipe.wall, whole_joint};
  const auto is_as_weak = [&](double length) {
    return modified_b31g(pipe, length).pressure(r) <= failure_pressure;
  };
  return Defect<>{depth, random::bisect(is_as_weak, 0, whole_joint, length_bits)};
}

}  // namespace pipebound::pipe
