// The pairs that two runs' anomalies could form, and the probability of each.
#pragma once

#include <set>

#include "evidence/matching/placement.hpp"

namespace pipebound::evidence::matching {

/// Places in the surveys, the earlier first.
using ForbiddenPairs = std::set<std::pair<int, int>>;

struct Candidate {
  std::size_t earlier = 0, later = 0;  ///< In the placement.
  /// That the two are one anomaly, against their both having no partner.
  double odds = 0;
  double probability = 0;  ///< Allowing for all the rival pairs.
};

/// For each of the later run's placed anomalies, how many others lie round it, for each metre and
/// degree. Corrosion is patchy, and a close pair means less in a crowd.
std::vector<double> crowding_of(const std::vector<Placed>& later);

/// In the later run's order. Depth has no say, so that matching favours no rate of growth.
std::vector<Candidate> find_candidates(const Placement& placement,
                                       const std::vector<double>& crowding,
                                       const Tolerances& tolerances,
                                       const ForbiddenPairs& forbidden);

/// Those that are more likely than not. No two of them can share an anomaly.
std::vector<Candidate> likely_pairs(const Placement& placement,
                                    const std::vector<Candidate>& candidates);

}  // namespace pipebound::evidence::matching
