// The places where a search for design points met a region, whatever it then made of them.
#pragma once

#include "pipebound/reliability/mixture.hpp"
#include "reliability/design_point/design_search.hpp"

namespace pipebound::reliability {

/// Where the searches ended and where they passed, within `radius` of the origin, as components
/// without shares. They keep apart from each other and from what the mixture covers well. A search
/// that ended in a sliver gives a component as thin as that. Coordinates beyond the mixture's are
/// left out.
std::vector<Mixture::Patch> landmarks(const std::vector<Region>& regions,
                                      const DesignOutcome& outcome, const Mixture& mixture,
                                      double radius);

}  // namespace pipebound::reliability
