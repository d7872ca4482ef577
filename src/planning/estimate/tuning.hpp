// The adjustable numbers of the estimates at one point of the box. A block is 64 lines.
#pragma once

#include <cstddef>

namespace pipebound::planning::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr int prior_samples = 1 << 18;  // Their error in `largest_found` is not reported.
constexpr int pilot_blocks = 8;  // A pilot run must meet each way to fail.
constexpr int careful_multiple = 4;  // Halves the noise in a close call.
constexpr int kept_multiple = 2;  // A sample that is to be reweighted needs more lines.
constexpr double quick_sample = 40;  // Defects of a listing that a search follows,
constexpr double careful_sample = 256;  // and that settle its close calls.
constexpr double usual_target = 0.01;  // Coarse estimates are sized for this target,
constexpr double least_effort = 0.25;  // and scaled for others down to this.
constexpr int coarse_blocks = 8;  // In a coarse estimate,
constexpr int coarse_updated_blocks = 32;  // and in one weighted by observations.
constexpr int rough_prior_samples = 1
                                    << 13;  // Its noise is common to all the points of a search.
constexpr double search_divergence = 2.5;  // A search reweights up to 1.6 standard deviations away.
constexpr double least_kept_of_floor = 1e-4;  // A node that adds less is thinned.
constexpr double likely_share = 0.6;  // A likelier event is divided by the sum of the weights.
constexpr double sample_noise_margin = 0.4;  // In ln, by which a sample of defects may mislead.
constexpr double even_chance = 0.5;  // Spread over all defects, whatever the pilot run saw.
constexpr double certain_share = 0.1;  // Of the sample, for the riskiest defects.
constexpr double effort_per_risk = 64;  // A defect with more of the risk gets more lines.
constexpr double negligible_life = 1e-6;  // Of the floor; a less likely life is dropped.
constexpr double always_followed = 1e-15;  // A loose floor must not cost accuracy.
constexpr double prior_width = 1.4;  // Wider than the prior, to fill in its tails.
constexpr double jumping_share = 0.25;  // Of gamma paths; rare failures come from their jumps.
constexpr double least_gamma_shape = 1.0 / 399;  // Less shape cannot be tabulated.
constexpr int careful_root_blocks = 8;  // For a close call,
constexpr int root_blocks = 2;  // for a coarse estimate and for a pilot run.
constexpr int root_fit_blocks = 1;  // The same two with fitted lines, which differ far less.
constexpr double root_fit_margin = 0.6;  // Of the target; such a pilot run shows that the least run will do.
constexpr int root_refit_blocks = 4;  // Otherwise lines differ, and this many are needed to size a run.
constexpr double coarse_cov_factor = 2;  // For a coarse estimate of a user's limit state,
constexpr int careful_budget_divisor = 5;  // which gets this part of the budget in a close call,
constexpr int coarse_budget_divisor = 20;  // and this part otherwise.
constexpr double failure_time_resolution = 0.3;  // In years; interpolation does the rest.
constexpr double repair_table_middle = 20;  // In walls; half the criterion's table lies below.
constexpr int repair_depth_bits = 24;  // As fine as single precision.
constexpr double lowest_pressure_score = -5.3;  // Single precision takes what is beyond for certain,
constexpr double highest_pressure_score = 9;  // and a year beyond this has a chance of 1e-19.
constexpr int pressure_quantile_blocks = 16;  // Between those; reading them back errs by under 1e-4.
constexpr double least_survival = 1e-12;  // Weights in single precision cannot resolve much less.
constexpr double least_target_share = 0.25;  // A rate further under its target is no more exact than this one.
constexpr double rival_year_sigmas = 3;  // A year this near the worst could be the worst.
constexpr double limit_covs = 1;  // For choosing digs, a defect's error in target errors: of a limit,
constexpr double price_covs = 3;  // of a dig's price, since a close call costs little either way,
constexpr double rough_covs = 5;  // and of its own value if that is far past those.
constexpr int strict_profile_rounds = 3;  // Of thousands, some always miss by chance; so those then double.

// These affect only speed.
// Yearly pressures make a life dearer and its failure smoother, and most rows need few lives.
constexpr int yearly_listing_nodes = 2;
constexpr std::size_t most_pressures_kept = 64;  // A listing has few, and a search seldom returns.
constexpr double widest_pf_ratio = 20;  // Times share their lines while Pf stays within it,
constexpr std::size_t most_groups_in_parts = 8;  // and always in a longer listing.
constexpr double irrelevant_of_floor = 0.01;  // A Pf this far under the floor needs no lines.
constexpr double likelihood_error = 0.4;  // The likelihood's part of the target,
constexpr double posterior_error = 0.9;  // and the rest; their squares add to under 1.
constexpr int likelihood_blocks = 16;  // In the pilot run of the likelihood.
constexpr int budget_per_group = 32;  // Blocks of evaluations, for a few rounds of the least size.
constexpr std::size_t most_unsampled = 4;  // So few defects need no pilot run.
constexpr std::size_t most_questions_kept = 32;  // Free dates never ask the same twice.
constexpr double greatest_effort = 4.0;  // A fine target scales coarse estimates up to this.
constexpr int pool_multiple = 16;  // The common lines of a listing's defects,
constexpr int least_pool_blocks = 128;  // so that few of them share a stretch.
constexpr double whole_listing = 1.5;  // A listing of up to this many samples is taken whole.
constexpr double greatest_defect_effort = 16.0;  // The most for one defect's lines, as a factor.
constexpr double least_followed = 1e-18;  // Single precision must not underflow.
constexpr double longest_root_leap = 4;  // Learning a smooth surface's shape soon repays itself.
constexpr double direction_tolerance = 0.05;  // In standard deviations; the lines turn anyway.
constexpr double failure_stride_growth = 3.0;  // A burst is seldom long after the safe depth.
constexpr double length_shift = 0.8;  // Of the likeliest error in length that passes a defect,
constexpr double greatest_length_shift = 3.0;  // in standard deviations at most.

// These affect only a warning.
constexpr std::ptrdiff_t rows_tried_at_start = 16;  // A few rows hold most of a listing's risk.
constexpr int blocks_at_start = 16;  // Enough to see a probability of 1%.

// clang-format on
}  // namespace pipebound::planning::tuning
