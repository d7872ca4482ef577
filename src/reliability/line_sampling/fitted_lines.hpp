// Line sampling with a control variate, for a smooth limit state whose regions are all known.
//
// A line's probability of failure, times the density of its base point, is nearly a normal density
// over the plane of base points. That normal density is fitted and integrated exactly, and lines
// are sampled only for the difference. So the estimate has no bias however poor the fit is.
#pragma once

#include "pipebound/reliability/line_sampling.hpp"

namespace pipebound::reliability {

/// One family of lines towards the nearest of the regions, which counts all failure. Half of its
/// lines pass near the other regions, if any matter. Null if lines may have several roots, or if no
/// normal density fits. Adds the evaluations of the fit. The limit state must outlive it.
std::unique_ptr<Sampler> fitted_lines(LimitState& limit_state, const std::vector<Seed>& regions,
                                      std::int64_t& evaluations);

/// Whether a run of this size shows the fit to be close enough to do better than `line_families`.
bool is_well_fitted(const Estimate& run, std::int64_t size);

}  // namespace pipebound::reliability
