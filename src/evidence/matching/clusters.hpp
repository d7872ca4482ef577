// One vendor may box as one cluster what another lists as separate pits.
#pragma once

#include "evidence/matching/candidates.hpp"

namespace pipebound::evidence::matching {

/// Links each cluster of either run to the deepest of its pits in the other, in `links`, and
/// returns its links to the rest. Pits lie in a box by chance too, so a cluster is accepted only
/// where boxes hold as many pits far more often than shifted boxes do.
std::vector<Link> link_clusters(const Survey& earlier, const Survey& later,
                                const Placement& placement, const Tolerances& tolerances,
                                const ForbiddenPairs& forbidden, std::vector<Link>& links);

}  // namespace pipebound::evidence::matching
