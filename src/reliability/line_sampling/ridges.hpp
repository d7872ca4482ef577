// A region of failure can run on from its design point as a ridge, which bends round the origin
// and has no design point of its own. A few per cent of the probability then lie on lines that are
// seldom drawn, and a run that draws none is too low by many of its standard errors.
#pragma once

#include "pipebound/reliability/line_sampling.hpp"

namespace pipebound::reliability {

/// Adds a seed at each of these failed points that matters, but lies on a line that the families of
/// the other seeds would seldom draw. The seeds must be as `distinct_seeds` leaves them.
void add_ridge_seeds(std::vector<Eigen::VectorXd> failed, std::vector<Seed>& seeds);

/// The roots of lines far from the first seed's, along each variable's axis, which is where a long
/// tail makes a ridge. None if lines may have several roots. Adds the evaluations taken.
std::vector<Eigen::VectorXd> outlying_roots(LimitState& limit_state, const Seed& seed,
                                            std::int64_t& evaluations);

}  // namespace pipebound::reliability
