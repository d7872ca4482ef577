// The adjustable numbers of outer bounds, and of the samples that they are read from.
#pragma once

#include <array>
#include <cstddef>

namespace pipebound::planning::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an outer bound that does not hold.
constexpr double farthest_divergence = 1.1;  // About one standard deviation; a sample serves no further.
constexpr double least_effective_nodes = 60;  // Fewer give no trustworthy standard error.
constexpr double roughest_allowance = 0.5;  // Even a value that is far from the extreme is this exact.
constexpr double floor_of_target = 0.01;  // The sampler looks for failures down to this part of it,
constexpr double least_of_target = 1e-6;  // and no value counts for less than this part.
constexpr double least_complement = 0.02;  // Lines seek failures, and may miss a rarer lack of one.

// These affect only speed, and how near the outer bound comes.
constexpr double complement_from = 0.5;  // A likelier event is bounded through its complement.
constexpr double widest_measure_gap = 0.7;  // In ln, for a measure that is a small part of its quantity.
constexpr double least_limit_gap = 0.4;  // Of the gap; a nearer limit is too dear to prove.
constexpr double inner_margin = 0.35;  // A new sample is this much finer, to serve its neighbours too,
constexpr double dear_allowance = 0.04;  // but not finer than this unless it must be.
constexpr double least_sharpening = 0.6;  // After one that fell short, the next is this much finer.
constexpr std::array inward_steps{1.0, 0.5, 0.25};  // Of the way to the centre, for a rough sample.
constexpr std::size_t most_quick_members = 4;  // More need a pilot run to share out the lines.
constexpr double least_quick_allowance = 0.15;  // A quick sample seldom does better.
constexpr double thinning_variance = 0.1;  // Dropping small nodes adds at most this share of it,
constexpr double roughest_thinned = 0.01;  // and is never rougher than for this cov.
constexpr double least_error_part = 0.3;  // A row that errs little in a pilot run may err more later.
constexpr std::size_t most_kept_bytes = std::size_t{48} << 20U;  // The oldest samples go first.
constexpr double nodes_per_life = 30;  // Reweighting this many costs about as much as one life.
constexpr double lives_per_sample = 1500;  // Setting up a sample costs about this many,
constexpr double lives_per_reading = 150;  // and so does setting up a reweighting.
constexpr double upper_budget = 0.1;  // Of solver.max_evaluations, for each sub-box.
constexpr double lower_budget = 0.02;  // No decision rests on a lower bound.
constexpr double member_budget = 6e-5;  // More for each row, since a sample takes them all.
constexpr double widest_part = 1;  // A sub-box with more curvature is halved for the ranks,
constexpr int most_part_halvings = 3;  // but each half must draw samples of its own.
constexpr int most_free_axes = 12;  // A cell's corners double with each.
constexpr int enclosing_passes = 2;  // A better point moves the aim, so its bound is tried again.

// clang-format on
}  // namespace pipebound::planning::tuning
