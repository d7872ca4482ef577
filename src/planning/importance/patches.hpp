// Finds what the components at the design points leave out. A first-order probability can be wrong
// by many powers of ten, as it is for a sliver or for a run of misses. And a long tail can hold a
// fair part of the risk without having a design point of its own.
#pragma once

#include "planning/estimate/life.hpp"
#include "planning/importance/event_sequences.hpp"
#include "reliability/design_point/design_search.hpp"

namespace pipebound::planning {

/// A search for the design points of a life's event sequences.
struct SequenceSearch {
  const SequenceStarts& starts;
  SequenceMargins& margins;
  const reliability::DesignOutcome& outcome;
  double risk = 0;  ///< The first-order probability of the likeliest failure.
};

/// The further components that a mixture needs, by the evidence of real lives at the places where
/// the search has been. Adds what that takes to `evaluations`.
std::vector<reliability::Mixture::Patch> patches_for(const Life& life,
                                                     const reliability::Mixture& mixture,
                                                     const SequenceSearch& search,
                                                     std::int64_t& evaluations);

}  // namespace pipebound::planning
