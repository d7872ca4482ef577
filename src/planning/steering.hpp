#pragma once

#include "planning/life.hpp"

namespace pipebound::planning {

/// Where to send lines for a life's question: towards the design point of every pathway to failure
/// or repair that could matter, in proportion to a first-order estimate of its probability. Adds
/// the evaluations that this took. A poor mixture costs time, but never biases an estimate.
reliability::Mixture steer(const Life& life, std::int64_t& evaluations);

}  // namespace pipebound::planning
