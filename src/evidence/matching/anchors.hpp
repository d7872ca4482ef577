// Places where a sequence of joint lengths is too distinctive to be the same in two runs by chance.
#pragma once

#include <vector>

namespace pipebound::evidence::matching {

/// Welds in order of position.
struct WeldSequence {
  explicit WeldSequence(std::vector<double> in_order);

  /// Of the joint that ends at a weld.
  [[nodiscard]] double length(std::size_t weld) const {
    return positions[weld] - positions[weld - 1];
  }
  [[nodiscard]] double usual_length() const;
  /// The first weld at or after a position.
  [[nodiscard]] std::size_t first_from(double position) const;

  std::vector<double> positions;
  /// For each weld but the first, ln of the density of its joint's length among all the joints.
  std::vector<double> commonness;
};

struct Anchor {
  double earlier = 0, later = 0;  ///< The positions of one weld.
  double scale = 1;               ///< Of the later odometer over the earlier, nearby.
  double score = 0;
};

struct Anchors {
  /// The later positions that a weld of the earlier run could have. There must be an anchor.
  [[nodiscard]] std::pair<double, double> band(double earlier) const;

  std::vector<Anchor> in_order;
  double scale = 1;
  double score = 0;
};

/// Those that agree with each other. None if the runs share no pipe that can be recognised.
/// `scale` is a first guess.
Anchors find_anchors(const WeldSequence& earlier, const WeldSequence& later, double scale);

}  // namespace pipebound::evidence::matching
