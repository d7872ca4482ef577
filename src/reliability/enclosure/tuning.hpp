// The adjustable numbers of reweighting and of outer bounds. Bounds are natural logarithms.
#pragma once

#include <array>
#include <cstddef>

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an outer bound that does not hold.
constexpr double tail_fall = 45;  // Densities are compared down to 3e-20 of their greatest,
constexpr int tail_knots = 24;  // at this many values on each side of the mode,
constexpr std::array places_between{0.01, 0.25, 0.5, 0.75, 0.99};  // and at these parameters.
constexpr double grid_margin = 1.03;  // For what lies between those.
constexpr int share_halvings = 44;  // A narrow distribution's natural parameter is far from linear.

// These affect only speed, and how near the outer bound comes.
constexpr double better_share = 0.25;  // Of the gap; a point must be this much better to count,
constexpr double better_sigmas = 2;  // and so many standard errors more.
constexpr double gap_after_better = 0.75;  // The rest is left for that point's fresh estimate.
constexpr double least_allowance = 0.25;  // Of the gap; a smaller sampling error is too dear.
constexpr double allowance_per_slack = 0.6;  // A cell is halved once its width is more to blame.
constexpr double allowance_share = 0.7;  // Of the room under the target; halving is the cheaper way to the rest.
constexpr int tangent_moves = 2;  // More would only follow the noise in its slopes.
constexpr double steep_slope = 1.5;  // In curvatures; a tangent then does better from the face.
constexpr double support_loss = 2;  // A moving range loses more than its widths show.
constexpr double narrowest_cell = 0x1p-16;  // Of an axis; a bound that is still open has stalled.
constexpr std::size_t most_cells = 40'000;  // Bounds the memory and time of one sub-box.

// clang-format on
}  // namespace pipebound::reliability::tuning
