// One inspection run, as far as comparing it with another needs. Positions are in metres along the
// run's own odometer, angles in degrees, lengths in mm and depths in % of wall.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "pipebound/evidence/growth.hpp"

namespace pipebound::evidence::matching {

struct Weld {
  double position = 0;
  std::size_t row = 0;  ///< Of the listing; 0 for one that only follows from a joint's length.
};

struct Anomaly {
  std::size_t row = 0;
  double position = 0;  ///< Of its upstream end.
  double depth = 0;
  double clock = NAN, length = NAN, width = NAN;  ///< The width is an angle. NaN if not listed.
  bool grows = true;                              ///< False for a manufacturing anomaly.
};

struct Span {
  double from = 0, to = 0;

  [[nodiscard]] bool holds(double position) const { return from <= position && position <= to; }
};

/// The spans must be in order and apart.
inline bool any_holds(const std::vector<Span>& spans, double position) {
  const auto next = std::partition_point(spans.begin(), spans.end(),
                                         [&](const Span& span) { return span.to < position; });
  return next != spans.end() && next->holds(position);
}

struct Survey {
  std::string name;
  double time = 0;  ///< In years, from any origin.
  ToolRange tool;
  bool states_bias = false;  ///< Otherwise the tool's intercept of 0 is only a guess.
  std::vector<Weld> welds;   ///< In order of position, as are the next two.
  std::vector<Anomaly> anomalies;
  std::vector<Span> sleeves;
  bool lists_every_weld = true;  ///< Otherwise only those of joints with an anomaly.

  /// How many welds lie at or before a position. That numbers the joints.
  [[nodiscard]] std::size_t joint_at(double position) const {
    return std::partition_point(welds.begin(), welds.end(),
                                [&](const Weld& weld) { return weld.position <= position; }) -
           welds.begin();
  }
};

/// Stands for no weld or anomaly.
inline constexpr int none = -1;

/// A weld or an anomaly of one run that is also one of a later run, by their places in the surveys.
struct Link {
  int earlier = none, later = none;
  double probability = 1;
};

}  // namespace pipebound::evidence::matching
