// The adjustable numbers of choosing digs.
#pragma once

#include <array>
#include <cstddef>

namespace pipebound::planning::tuning {
// clang-format off

// These can make a programme a little dearer than it need be, but not unsafe: it is estimated afresh.
constexpr double dig_margin_covs = 3;  // Of the error target, under each limit; the fresh estimate must meet it too.
constexpr double greatest_dig_margin = 0.3;  // A rough study must not dig everything.
constexpr double dig_gap = 1e-3;  // Well under the sampling error of a cost.
constexpr int dig_nodes = 100;  // Of the search tree; the gap that is left is reported.
constexpr std::size_t dig_choices = 10000;  // A wider search takes CBC minutes, and gains about 1%.
constexpr int dig_exchanges = 5;  // Rounds of adding worst points; most need one or two.
constexpr int cost_mixes = 5;  // Attempts to balance points at which different programmes cost most.
constexpr double same_point = 0.05;  // Of each axis; a worst point this near a known one adds nothing.
constexpr double negligible_use = 1e-7;  // Of a limit; a lesser use is taken to be always there.
constexpr double limit_easing = 1.5;  // Steps by which limits that cannot be met are eased,
constexpr double greatest_easing = 1e9;  // up to this.
constexpr std::array dearer_digs{3.0, 1000.0};  // For a fleet: fewer digs, and only those that are needed.

// These affect only speed.
constexpr double places_per_window = 4;  // A round takes up the worst broken window in each part.

// clang-format on
}  // namespace pipebound::planning::tuning
