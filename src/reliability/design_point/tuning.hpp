// The adjustable numbers of the search for design points. Distances are in standard deviations, and
// ranks in −ln of a probability.
#pragma once

#include <array>
#include <cstddef>

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double difference_step = 1e-4;  // Well above rounding, and well below any curvature.
constexpr double farthest_point = 16;  // Less than 1e-57 lies beyond.
constexpr int most_fine_steps = 60;  // For FORM.
constexpr int most_steps = 16;  // Sampling needs only a point nearby.
constexpr double settled_step = 1;  // A shorter step counts as a point found.
constexpr double settled_damping = 0.2;  // So does swinging about a kink.
constexpr double negligible_region = 9;  // This far behind its group, a region is dropped.
constexpr double remotest_rank = 50;  // Nothing beyond it matters to any floor.
constexpr double farthest_move = 1.5;  // The likeliest point may move this far without a search.
constexpr double gap_per_move = 4;  // Each this much of rank lets a lesser one move as far again.
constexpr double least_gap = 5;  // A dropped region must stay this far behind its group's best,
constexpr double gap_closing = 2;  // or close its gap by no more than this.
constexpr int fewest_watched = 24;  // Dropped regions that are still watched for a return.
constexpr int scatter_blocks = 12;  // At each width; more find smaller regions.
constexpr std::array scatter_widths{1.0, 2.0, 3.0, 4.5};  // The widest reaches a Pf of 1e-15.
constexpr int creep_steps = 80;  // Of the random search towards the origin.
constexpr std::array start_cosines{0.5, 0.8, 0.97};  // Starts far apart in direction come first.
constexpr double trusted_gain = 0.3;  // For each dimension; after more, a point has not failed.
constexpr double thickest_sliver = 0.1;  // An ordinary component serves a thicker one.
constexpr double sliver_tolerance = 0.003;  // The error left is about its square.
constexpr double sliver_width = 0.6;  // Of its thickness, for the component that covers a sliver,
constexpr double least_sliver_width = 1e-4;  // but well above the rounding of single precision.
constexpr double landmark_spacing = 1.3;  // One component of unit variance serves nearer places.
constexpr double covering_share = 0.03;  // A component with less may not serve its own centre.
constexpr double waypoint_handicap = 2;  // In rank; where a search ended is the better centre.
constexpr std::size_t most_landmarks = 48;  // The likeliest are taken first.

// These affect only speed.
constexpr double longest_step = 3;  // A plane says little of what lies further off.
constexpr double least_directing_distance = 0.1;  // A nearer point gives no direction.
constexpr double reversal = 0.5;  // A step that undoes this much of the last is a swing.
constexpr double damping_factor = 0.6;  // After each swing.
constexpr double fine_tolerance = 0.01;  // Searches below it are FORM's.
constexpr double first_stride = 0.3;  // As a share of the point's distance.
constexpr int steps_per_inward = 3;  // The others go sideways.
constexpr double sideways_gain = 0.2;  // What a sideways step must gain, by its square.
constexpr double inward_gain = 0.5;  // And what an inward one tries for.
constexpr double stride_growth = 1.35;  // After a success.
constexpr double stride_decay = 0.87;  // After a miss; the two balance at a third of successes.
constexpr double longest_stride = 0.7;  // A longer one would leave the region.
constexpr double exploration_tolerance = 0.01;  // Lines forgive a rough point.

// clang-format on
}  // namespace pipebound::reliability::tuning
