// The anomalies of two runs in one frame, and how far apart two sightings of one anomaly lie.
#pragma once

#include <array>

#include "evidence/matching/alignment.hpp"
#include "evidence/matching/tuning.hpp"

namespace pipebound::evidence::matching {

/// An anomaly on the later run's odometer and clock.
struct Placed {
  int index = none;     ///< In its survey.
  double position = 0;  ///< Of the point that the two tools agree on best.
  Span extent;
  double clock = NAN, width = NAN;
  double log_length = NAN;
  bool grows = true;

  [[nodiscard]] double length() const { return extent.to - extent.from; }
};

/// How the later run's values differ from the earlier's, for one anomaly.
struct Scatter {
  double offset = 0, scale = 1;
};

/// What is learnt of two tools from the pairs themselves.
struct Tolerances {
  Scatter position{0, tuning::first_position_sd};
  Scatter clock{0, tuning::first_clock_sd};
  Scatter log_length{0, tuning::first_log_length_sd};
  bool clock_is_mirrored = false;
  /// For each run, the share of an anomaly's length by which to move its position downstream.
  /// Vendors list the start, the centre or the deepest point.
  std::array<double, 2> reference{0, 0};
  /// For each run, the share of its anomalies that have a partner.
  std::array<double, 2> matched_share{0.5, 0.5};

  /// Two tools that box an anomaly differently also place it differently.
  [[nodiscard]] double position_scale(const Placed& a, const Placed& b) const {
    return std::hypot(position.scale, 0.5 * (a.length() - b.length()));
  }
};

/// How a joint's anomalies lie in the later run, beyond the offsets of the whole line.
struct JointShift {
  double position = 0, clock = 0;
};

/// The anomalies within the runs' overlap, in order of position. `shifts` has an entry for each
/// joint of the later run, or none. The earlier ones are moved by all offsets.
struct Placement {
  Placement(const Survey& earlier_run, const Survey& later_run, const Alignment& alignment,
            const Tolerances& tolerances, const std::vector<JointShift>& shifts);

  std::vector<Placed> earlier, later;
};

/// The places, from the first up to an end, of the anomalies within reach of a position.
std::pair<std::size_t, std::size_t> within(const std::vector<Placed>& placed, double position,
                                           double reach);

/// Sets the clock's offset and direction to those under which most neighbours line up.
void find_clock_offset(const Placement& placement, Tolerances& tolerances);

}  // namespace pipebound::evidence::matching
