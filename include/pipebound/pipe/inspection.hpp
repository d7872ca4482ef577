// What an inspection sees, and what the operator does about it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pipebound/random/real.hpp"

namespace pipebound::pipe {

using namespace random::real;

/// Probability of detection as a function of depth.
struct Pod {
  enum class Kind { exponential, log_logistic, table };

  Kind kind = Kind::exponential;
  double q = 0, a = 0, b = 0;
  /// (depth, probability), joined by straight lines from (0, 0) and level beyond the last.
  std::vector<std::pair<double, double>> points{};
  bool relative_to_wall = false;  ///< Depths are fractions of the nominal wall, not mm.

  /// One less the probability of detection, which keeps its accuracy where it is small.
  /// `exponential` is the exp to use.
  template <class Real, class Exp>
  Real miss(Real depth, double nominal_wall, Exp exponential) const {
    if (relative_to_wall) depth = depth * (1 / nominal_wall);
    if (kind == Kind::exponential) return exponential(-q * depth);
    if (kind == Kind::log_logistic) {
      return 1.0 / (1.0 + exponential(a + b * log(max(depth, Real(1e-30)))));
    }
    Real missed(1.0);
    std::pair last{0.0, 0.0};
    for (const auto& point : points) {
      const Real progress = (depth - last.first) * (1 / max(point.first - last.first, 1e-30));
      missed -= (point.second - last.second) * min(max(progress, Real(0.0)), Real(1.0));
      last = point;
    }
    return max(missed, Real(0.0));
  }

  [[nodiscard]] double miss(double depth, double nominal_wall) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, q, a, b, points, relative_to_wall);
  }
};

struct Technique {
  std::string name{};
  Pod pod{};
  double depth_sd = 0, length_sd = 0;  ///< Of the sizing error.
  double coverage = 1;
  bool same_area = false;  ///< Every inspection covers the same part, rather than a fresh one.
  double cost = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, pod, depth_sd, length_sd, coverage, same_area, cost);
  }
};

/// Repair if the measured depth is at least max_depth × wall, or the failure pressure at the
/// measured size is at most safety_factor × maop.
struct RepairRule {
  std::string name{};
  double maop = 0;
  double safety_factor = 1;
  double max_depth = 1;
  /// What the operator calculates with, where it is not the deck's central means.
  std::optional<double> diameter{}, wall{}, yield_strength{}, tensile_strength{};

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, maop, safety_factor, max_depth, diameter, wall, yield_strength, tensile_strength);
  }
};

}  // namespace pipebound::pipe
