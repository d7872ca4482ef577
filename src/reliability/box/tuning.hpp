// The adjustable numbers of the search of the box. Losses are natural logarithms, and places are
// shares of an axis. A search that falls short gives a bound that is too narrow.
#pragma once

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double rough_range = 1;  // A scan with a wider range is made twice as dense.
constexpr int corner_axes = 3;  // The leading axes whose every corner is tried.
constexpr int fewest_scanned = 8;  // Sobol points, beside the corners.
constexpr double rival_margin = 0.5;  // A start this far behind may lead to a deeper valley,
constexpr double rival_distance = 0.6;  // if it lies this far from the first.
constexpr double noise_sigmas = 2.5;  // Coarse estimates this close are compared carefully,
constexpr int confirming_passes = 2;  // in this many passes,
constexpr double least_confirmed = 5;  // unless they are within so many resolutions.
constexpr double middle_margin = 0.1;  // The middle of an axis seldom wins, so it must be closer.
constexpr double valley_span = 0.07;  // Either side of a point inside the box, for a parabola.
constexpr double probe = 0.2;  // A first step from an end.
constexpr double probe_ratio = 3;  // The second try is this much shorter.
constexpr double wide_range = 0.5;  // Along an axis; there may then be a narrow valley.
constexpr int end_passes = 3;  // Of moves along single axes.
constexpr double last_step = 0.03;  // Of the polish by BOBYQA.
constexpr int polish_calls = 6;  // Enough for its quadratic model,
constexpr int polish_calls_per_axis = 5;  // and a few steps on it.
constexpr double roughest_reweighted = 0.1;  // A cov; it needs an effective sample of 100.
constexpr double gradient_step = 0.005;  // Far above the rounding of single precision.
constexpr int reach_halvings = 3;  // A sample that reaches less of an axis is of no use.
constexpr int polish_samples = 3;  // Each is drawn where the last one's reach ended.
constexpr double similar_ends = 2;  // Ends this close may have a better point between.
constexpr int descent_passes = 4;  // Each tries the ends and polishes.
constexpr double far_resolutions = 4;  // A gain of this many resolutions,
constexpr double far_sigmas = 2;  // and standard errors, earns another pass.
constexpr double least_noise = 0.5;  // In resolutions, for an estimate without an error.

// clang-format on
}  // namespace pipebound::reliability::tuning
