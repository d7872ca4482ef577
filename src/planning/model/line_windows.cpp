#include "planning/model/line_windows.hpp"

#include <cmath>
#include <numeric>

namespace pipebound::planning {
namespace {

std::array<double, 3> shares_of_target(const RateTargets& targets, double window) {
  std::array<double, 3> shares{};
  for (const FailureKind kind : failure_kinds)
    shares[static_cast<std::size_t>(kind)] = 1000 / (window * targets.of(kind).value_or(HUGE_VAL));
  return shares;
}

std::array<double, 3> new_defect_shares(const Study& study, double from) {
  const Limits& limits = study.limits;
  const double line_length = 1000 * study.length_km.value();
  std::array<double, 3> shares{};
  const auto add = [&](const RateTargets& targets, double length) {
    const std::array<double, 3> each = shares_of_target(targets, limits.window);
    for (std::size_t kind = 0; kind < shares.size(); ++kind)
      shares[kind] += each[kind] * length / std::max(line_length, limits.window);
  };
  double rest = limits.window;
  for (const auto& stretch : limits.stretches) {
    const double shared = std::min(stretch.to, from + limits.window) - std::max(stretch.from, from);
    if (shared <= 0) continue;
    add(stretch.setting, shared);
    rest -= shared;
  }
  add(limits.per_km, rest);
  return shares;
}

}  // namespace

LineWindows::LineWindows(const Study& study) {
  const Limits& limits = study.limits;
  if (!limits.has_targets()) return;
  const std::vector<pipe::Feature>& features = study.tally.value();
  along_line_.resize(features.size());
  std::iota(along_line_.begin(), along_line_.end(), 0);
  std::stable_sort(along_line_.begin(), along_line_.end(), [&](std::size_t a, std::size_t b) {
    return features[a].distance < features[b].distance;
  });
  std::vector<double> distances;
  for (const std::size_t feature : along_line_) {
    const double distance = distances.emplace_back(features[feature].distance.value());
    shares_.push_back(
        shares_of_target(setting_at(limits.stretches, distance, limits.per_km), limits.window));
  }
  std::vector<double> starts = distances;
  for (const auto& stretch : limits.stretches) starts.push_back(stretch.from);
  std::sort(starts.begin(), starts.end());
  for (const double from : starts) {
    const auto first = std::lower_bound(distances.begin(), distances.end(), from);
    const auto end = std::upper_bound(first, distances.end(), from + limits.window);
    Place& place =
        places_.emplace_back(Place{from, static_cast<std::size_t>(first - distances.begin()),
                                   static_cast<std::size_t>(end - distances.begin())});
    if (study.new_defects) place.new_defect_shares = new_defect_shares(study, from);
  }
}

}  // namespace pipebound::planning
