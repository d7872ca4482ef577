// What varies along a line: its targets, the cost of a failure, and the joints that can be dug up.
// Distances are in metres.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pipebound::planning {

enum class FailureKind { any, leak, burst };
inline constexpr std::array failure_kinds{FailureKind::any, FailureKind::leak, FailureKind::burst};
inline constexpr std::array<std::string_view, 3> failure_kind_names{"failures", "leaks", "bursts"};

/// The most failures of each kind in a km and a year.
struct RateTargets {
  std::optional<double> any{}, leaks{}, bursts{};

  [[nodiscard]] std::optional<double> of(FailureKind kind) const {
    return kind == FailureKind::any ? any : kind == FailureKind::leak ? leaks : bursts;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(any, leaks, bursts);
  }
};

/// Something that holds along a stretch, in the place of the whole line's.
template <class Setting>
struct Along {
  double from = 0, to = 0;
  Setting setting;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(from, to, setting);
  }
};

/// The stretches are in order and do not overlap. Where two meet, the later one holds.
template <class Setting>
const Setting& setting_at(const std::vector<Along<Setting>>& stretches,
                          std::optional<double> distance, const Setting& elsewhere) {
  if (!distance) return elsewhere;
  const auto next =
      std::partition_point(stretches.begin(), stretches.end(),
                           [&](const auto& stretch) { return stretch.from <= *distance; });
  return next != stretches.begin() && *distance <= next[-1].to ? next[-1].setting : elsewhere;
}

struct FailureCosts {
  double leak = 0, burst = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(leak, burst);
  }
};

/// Where and when a line comes nearest to its target, or goes furthest past it.
struct Peak {
  double from = 0, to = 0;
  int year = 1;
  FailureKind kind = FailureKind::any;
  double rate_per_km = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(from, to, year, kind, rate_per_km);
  }
};

/// A length of pipe that one dig exposes.
struct Joint {
  std::string name{};
  double cost = 0;                   ///< Of digging it.
  std::optional<double> due{};       ///< The time by which a rule demands that,
  std::optional<double> foreseen{};  ///< and the same unless the line is inspected before then.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(cost, due, foreseen);  // No task reads the name.
  }
};

/// The joints of a listing that have defects.
struct Joints {
  std::vector<Joint> all{};
  std::vector<int> of_feature{};  ///< Positions in that list.

  // For the dig sheet, so tasks do not get them. Each has an entry for every feature, or none.
  std::vector<std::optional<double>> weld_offsets{};
  std::vector<std::string> feature_ids{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(all, of_feature);
  }
};

/// It removes all the defects of a joint for good. Failures up to its time count.
struct Dig {
  int joint = 0;
  double time = 0;  ///< A whole number of years, before the first inspection.

  bool operator==(const Dig&) const = default;
  template <class Archive>
  void serialize(Archive& archive) {
    archive(joint, time);
  }
};

}  // namespace pipebound::planning
