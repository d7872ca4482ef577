// The adjustable numbers of line sampling by roots. Distances are in standard deviations.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double root_tolerance = 5e-4;  // Secant steps leave a far smaller error than this.
constexpr double line_end = 20;  // No probability lies beyond.
constexpr double reach_squared = 28;  // A scan then leaves out under a millionth.
constexpr std::size_t most_families = 16;  // Of lines, one for each region.
constexpr double negligible_family = 10;  // In −ln of probability, behind the likeliest.
constexpr double heavy_line = 2.5;  // In ln; a line this much heavier than a family's own needs a family,
constexpr double negligible_ridge = 6;  // unless it is this far behind the likeliest point.
constexpr std::array ridge_offsets{-4.0, -3.0, -2.0, 2.0, 3.0, 4.0};  // Ordinary lines see what is nearer.
constexpr double least_spread = 0.8;  // In many dimensions; under 0.71 variance can be infinite.
constexpr double least_quiet_spread = 0.85;  // In fewer dimensions, where lines differ little,
constexpr double least_noisy_spread = 1.15;  // and where a rare heavy line could skew the error.
constexpr float fitted_width = 1.35F;  // Of a fitted density; the fit is worst far out, so lines go there.
constexpr double narrowest_fit = 0.75;  // Times that width it exceeds 1, so every weight is bounded.
constexpr double widest_fit = 1.8;  // A wider one is a ridge, which may bend or lead to another peak.
constexpr double farthest_fit = 1.5;  // A peak beyond the points of the fit is only a guess.
constexpr double unseen_misfit = 0.1;  // The error allows for one more line this far off the fit.
constexpr double worst_fitted_cov = 0.2;  // For one line; lines that adapt do as well as this.

// These affect only speed.
constexpr float fit_step = 1.5F;  // So long a step fits the bulk of a density, and not just its peak.
constexpr double scan_step = 0.4;  // A narrower piece is weighted up for the lines that miss it.
constexpr int secant_steps = 4;  // After these, bisection takes over,
constexpr int secant_period = 3;  // except at every third step.
constexpr double slope_step = 0.1;  // For a first slope.
constexpr double farthest_typical_root = 12;  // A further root is no guide to the next.
constexpr double greatest_slope_change = 3;  // More is a jump.
constexpr std::int64_t lines_to_learn_from = 16384;  // More would not improve the direction.
constexpr double least_monotone_part = 0.9;  // Of a direction, for one root to be sought.
constexpr double open_end = 30;  // Stands for no end at all.
constexpr double at_origin_squared = 0.01;  // A design point this near is the origin.
constexpr double same_line_squared = 0.5;  // A point this near a family's line needs no other.
constexpr double greatest_spread = 1.6;  // Of the base points; wider ones waste lines.
constexpr double shape_noise = 1.5;  // A learnt shape must stand out this far from its noise,
constexpr double size_noise = 8;  // and a learnt size this far.
constexpr int many_dimensions = 8;  // Beyond it, wide base points cost too much.
constexpr int most_shaped_dimensions = 12;  // In more, a covariance is too much to learn.

// clang-format on
}  // namespace pipebound::reliability::tuning
