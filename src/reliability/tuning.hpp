// The adjustable numbers of the rounds of sampling, the choice of method and subset simulation.
#pragma once

#include <cstdint>

namespace pipebound::reliability::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double sizing_margin = 0.75;  // Of the tolerance, so few rounds pass by luck.
constexpr double rival_sigmas = 6;  // A stratum further behind the greatest need not be precise.
constexpr double indicator_origin_share = 0.1;  // Bounds every weight, whatever was missed.
constexpr double form_tolerance = 1e-4;  // In standard deviations; FORM's point is its answer.
constexpr double lost_region_ratio = 0.1;  // Under this share of the pilot, a region was lost.
constexpr int agreement_sigmas = 3;  // A method further below subset simulation is distrusted.
constexpr int most_subset_levels = 40;  // Levels of 1 in 8 then reach 1e-36.
constexpr double subset_floor_share = 1e-4;  // Levels stop this far under the floor.
constexpr double negligible_tail = 1e-18;  // A NaN further out counts as failure.

// These affect only speed.
constexpr double convergence_order = 1.15;  // Sobol points' variance falls with this power of n.
constexpr double pilot_growth = 8;  // The most that one pilot run outgrows the last.
constexpr int pilot_divisor = 5;  // A pilot run is this much smaller than the final round.
constexpr double least_worthwhile_growth = 1.5;  // Less is not worth the rest of the budget.
constexpr int first_line_blocks = 4;  // Enough to learn a direction from.
constexpr int most_indicator_components = 32;  // Twice the regions that are explored for.
constexpr int first_importance_blocks = 32;  // Points say less than lines do.
constexpr int first_plain_blocks = 64;  // And plain points say less again.
constexpr int budget_parts = 4;  // One each for lines and importance; two for subsets.
constexpr double best_acceptance = 0.44;  // The usual optimum for a random walk in one dimension.
constexpr double first_chain_step = 0.6;  // In standard deviations; it adapts from here.
constexpr int most_step_trials = 4;  // To find a step that is accepted often enough.
constexpr double least_step_factor = 0.1;  // One bad trial must not freeze the chains.
constexpr std::int64_t largest_subset_multiple = 64;  // Beyond it, more runs save memory.

// clang-format on
}  // namespace pipebound::reliability::tuning
