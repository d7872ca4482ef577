// The most probable point of each of many regions of standard normal space.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "pipebound/reliability/limit_state.hpp"

namespace pipebound::reliability {

inline constexpr int most_conditions = 5;

/// Where margin + noise·ε ≤ 0 for each of a few conditions, each ε a further standard normal.
struct Region {
  int conditions = 1;
  std::array<double, most_conditions> noise{};
  int equality = -1;  ///< The condition, if any, that must hold with equality.
  /// −ln of any other factor in the region's probability. A region is dropped as soon as it is
  /// plainly negligible beside another of its group.
  double penalty = 0;
  int group = 0;
  bool watched = false;  ///< However remote, since a similar problem may bring it near.
};

/// Sets row k of `margins` to condition k of the region that each lane belongs to.
using Margins = std::function<void(const random::Block& u, std::span<const int> region_of_lane,
                                   random::Block& margins)>;

struct DesignPoints {
  Eigen::MatrixXd points;      ///< A column for each region.
  Eigen::MatrixXd directions;  ///< To the point; down the first margin if the point is the origin.
  Eigen::VectorXd distances;   ///< Including the noise; infinite where none was found.
  std::int64_t evaluations = 0;
};

/// The Hasofer–Lind–Rackwitz–Fiessler iteration, extended to several conditions, from a column of
/// `starts` for each region until it moves less than `tolerance`. Regions advance together, so that
/// blocks are full.
DesignPoints find_design_points(const std::vector<Region>& regions, const Margins& margins,
                                Eigen::MatrixXd starts, double tolerance);

/// Local design points of a limit state, one from each column of `starts`.
DesignPoints find_design_points(LimitState& limit_state, const Eigen::MatrixXd& starts,
                                double tolerance);

}  // namespace pipebound::reliability
