// The adjustable numbers of the importance density, a mixture of normal components. Distances are
// in standard deviations.
#pragma once

#include <cstddef>
#include <cstdint>

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double least_share = 1e-3;  // A smaller component would get no line in most rounds.
constexpr double narrow_part = 0.8;  // The rest keeps unit variance, which bounds the weights.
constexpr double variance_margin = 1.3;  // A fitted component stays wider than its points.
constexpr double least_width = 0.2;  // A narrower one would rest on too few points.
constexpr double least_origin_share = 0.1;  // Bounds every weight, whatever was missed.
constexpr double kept_share = 0.3;  // So that one unlucky round cannot starve a region.
constexpr double lone_weight = 0.02;  // A heavier point marks a new region,
constexpr double lone_multiple = 4.0;  // if it is also this many times the mean.
constexpr double surface_blur = 0.25;  // For a real surface's curvature.
constexpr double corner_margin = 1.5;  // A corner is taken this much wider than its planes say.
constexpr double overstatement = 1.5;  // The lanes scatter this much more than their mean errs.
constexpr int survey_blocks = 4;  // Give the size of a mean, within a factor of 2 or so.
constexpr int points_per_place = 16;  // About half of those near a boundary fall inside it.
constexpr int least_place_blocks = 4;  // A few places get more points each.
constexpr double overlooked_weight = 400;  // In means; a pilot run may never meet a heavier point.
constexpr double sliver_weight = 20;  // Beside a sliver, a point this heavy may be lost later,
constexpr double sliver_risk = 0.2;  // with about this chance.
constexpr double least_gain = 5e-4;  // Of a mean; less at risk is not worth a component.
constexpr int most_patches = 8;  // Neighbouring gaps share one, so few are needed.

// These affect only speed.
constexpr double trial_share = 0.05;  // With which a place is tried as a component.
constexpr double patch_share = 0.6;  // Times the root of the part of a mean that a patch secures,
constexpr double all_patches_share = 0.7;  // but all together get no more than this.
constexpr double least_survey_part = 1e-5;  // Of a mean; a lighter point cannot sway a choice.
constexpr double merging_distance = 0.6;  // Nearer components cover the same ground.
constexpr double prior_points = 10;  // What the earlier width counts for.
constexpr double lone_share = 0.5;  // The part of a lone point's weight that its component gets.
constexpr int most_new = 4;  // Components in one round,
constexpr int most_components = 64;  // and in all; each slows every line.
constexpr double slack_precision = 0.04;  // Only turns the axes towards a plane that does not bind.
constexpr double greatest_corner_variance = 0.95;  // Keeps the precision above 0.
constexpr double least_normal_squared = 0.01;  // A condition that is all noise shapes nothing,
constexpr double farthest_slack = -2.5;  // nor does one that is met by this much.
constexpr double least_overlap = -0.99;  // Between two planes, so that their corner
constexpr double greatest_overlap = 0.9;  // stays at a finite distance.
constexpr double worthwhile_width = 0.9;  // A wider one is not worth the extra work.
constexpr double points_to_keep = 256;  // To adapt the mixture by, on average,
constexpr std::size_t most_points_kept = 8192;  // and at most.
constexpr std::int64_t fewest_to_learn_from = 1024;  // Fewer nodes would teach only noise.
constexpr double least_say = 0.2;  // Of an output that is known well already.
constexpr double complement_above = 0.6;  // A likelier event is better sampled by its complement.

// clang-format on
}  // namespace pipebound::reliability::tuning
