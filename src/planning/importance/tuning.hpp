// The adjustable numbers of where a defect's life is sampled. Distances are in standard deviations.
#pragma once

#include <cstddef>

namespace pipebound::planning::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double least_repair_weight = 0.05;  // Of the likeliest, for one from another start.
constexpr double negligible_of_floor = 1e-2;  // Failures this far under the floor get no lines.
constexpr double origin_share = 0.12;  // Bounds every weight, whatever was missed.
constexpr int components = 10;  // In a mixture,
constexpr int components_per_time = 2;  // with more for each time asked about,
constexpr double least_sensitivity = 0.02;  // No variable counts for nothing between two defects.
constexpr float sharing_distance = 0.25;  // Nearer defects share one density.
constexpr double weighty_share = 0.01;  // A defect with more of the risk gets its own search.
constexpr double penalty_beyond_floor = 7;  // In −ln; less likely runs of misses are left out.
constexpr double jump_penalty = 2.0;  // A jump needs no inspection to miss.
constexpr int most_passes_of_extremes = 2;  // More inspections pass no extreme defect.
constexpr double far_tail = 5.0;  // Where a tail is judged.
constexpr double long_tail = 7.5;  // It is long if it reaches this many central widths there.
constexpr double deep_start = 4;  // A search from a large defect starts this deep,
constexpr double long_start = 2;  // and this long.
constexpr double tail_start = 6;  // A search from a long tail starts this far out,
constexpr double depth_with_length = 0.4;  // and from a long length with this much depth.
constexpr double youngest_age = 0.05;  // Of the time, below which a search bends the age.
constexpr double reserve_per_wall = 20;  // In MPa; brings a ligament to the size of a reserve.
constexpr double least_reserve = 1e-5;  // In MPa; keeps a search out of a slice of no width.
constexpr double trusted_overrating = 30;  // A search that promised more may have dropped real risk.
constexpr double survey_reach = 5;  // In −ln past a probability; less than 1e-3 of it lies at a further place.

// These affect only speed.
constexpr double tempering = 0.8;  // Shares follow Pf to this power, to favour lesser ones.
constexpr double repair_share = 0.4;  // Repairs vary less than failures do.
constexpr double likely_discount = 1.5;  // Lines through the origin serve what is likely,
constexpr double least_group_share = 0.25;  // but keeps this much.
constexpr int most_components = 40;  // Each slows every line.
constexpr float constant_sensitivity = 20;  // 5% of a constant counts as one sd.
constexpr std::size_t most_shared = 256;  // Densities that are kept for sharing.
constexpr std::size_t most_references = 128;  // Searches that are kept for borrowing from.
constexpr double design_point_tolerance = 0.15;  // A component forgives a rough centre.
constexpr double least_repair_depth = 0.1;  // Of the wall, at which a typical miss is judged.
constexpr double depth_per_length = 0.01;  // What a mm of length is worth in depth, roughly.
constexpr double least_depth_noise = 0.1;  // Of the whole sizing noise; keeps a margin finite.

// clang-format on
}  // namespace pipebound::planning::tuning
