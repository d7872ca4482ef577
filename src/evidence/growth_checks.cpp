#include <fmt/format.h>

#include <algorithm>

#include "evidence/growth_fit.hpp"

namespace pipebound::evidence {
namespace {

struct EmptyStretch {
  double from = 0, to = 0;
  std::ptrdiff_t others = 0;
};

/// The stretch without a feature of `own` that holds most of `other`. Both are in order.
EmptyStretch fullest_empty_stretch(std::vector<double> distances,
                                   const std::vector<double>& other) {
  constexpr double odometer_drift = 0.005;
  const double margin = odometer_drift * (other.back() - other.front());
  distances.insert(distances.begin(), -HUGE_VAL);
  distances.push_back(HUGE_VAL);
  EmptyStretch fullest;
  for (std::size_t i = 1; i < distances.size(); ++i) {
    const auto first = std::upper_bound(other.begin(), other.end(), distances[i - 1] + margin);
    const auto last = std::lower_bound(other.begin(), other.end(), distances[i] - margin);
    if (last - first > fullest.others) fullest = {*first, last[-1], last - first};
  }
  return fullest;
}

}  // namespace

std::vector<std::string> find_unshared_stretches(const std::vector<InspectionRun>& runs) {
  constexpr double least_share = 0.03;
  constexpr double least_expected = 25;
  std::vector<std::vector<double>> distances;
  for (const InspectionRun& run : runs) {
    distances.push_back(run.distances);
    std::sort(distances.back().begin(), distances.back().end());
  }
  std::vector<std::string> findings;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (std::size_t other = 0; other < runs.size(); ++other) {
      if (run == other || distances[run].empty() || distances[other].empty()) continue;
      const EmptyStretch stretch = fullest_empty_stretch(distances[run], distances[other]);
      const double share =
          static_cast<double>(stretch.others) / static_cast<double>(distances[other].size());
      const auto fewer =
          static_cast<double>(std::min(distances[run].size(), distances[other].size()));
      if (share < least_share || share * fewer < least_expected) continue;
      findings.push_back(fmt::format(
          "{} reports nothing from {:.0f} to {:.0f} m, where {} has {} features; compare only a "
          "stretch that both cover",
          runs[run].name, stretch.from, stretch.to, runs[other].name, stretch.others));
    }
  }
  return findings;
}

std::string describe_shrinking(const InspectionRun& earlier, const InspectionRun& later) {
  return fmt::format(
      "the defects seem to shrink from {} to {}; check the dates and the tools' sizing bias, and "
      "whether deep defects were repaired or shallow ones are new",
      earlier.name, later.name);
}

}  // namespace pipebound::evidence
