// The deck of `hotspots`, and what it writes. docs/hotspots.md gives the keys and fields.
#pragma once

#include "pipebound/evidence/hot_spots.hpp"
#include "pipebound/io/deck.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::io {

struct NamedSpotGroup {
  std::string name;
  std::int64_t set_aside = 0;
  evidence::SpotGroup spots;  ///< Without those set aside.
};

std::vector<NamedSpotGroup> read_spot_groups(const Node& root);

std::vector<std::string> spot_warnings(const NamedSpotGroup& group,
                                       const evidence::SpotAnalysis& analysis);

/// The summary and the tables. There is one analysis for each group.
Results hot_spot_results(const std::vector<NamedSpotGroup>& groups,
                         const std::vector<evidence::SpotAnalysis>& analyses);

}  // namespace pipebound::io
