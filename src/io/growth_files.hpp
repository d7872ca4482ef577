// The deck of `growth`, and what it writes. docs/growth.md gives the keys and fields.
#pragma once

#include "pipebound/evidence/growth.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

struct GrowthDeck {
  std::vector<evidence::InspectionRun> runs;
  std::vector<evidence::ToolRange> tools;  ///< One for each run,
  std::vector<Tally> tallies;              ///< as are these.
  evidence::GrowthOptions options;
  std::optional<double> wall;  ///< In mm: the deck's, or else the median of the listings.
  double rate_years = 0;       ///< The time over which the fragment's rate is an average.
};

GrowthDeck read_growth_deck(const Node& root, Warnings& warnings);

/// The summary, the tables and, where there is a rate and a wall, the deck fragment.
Results growth_results(const GrowthDeck& deck, const evidence::GrowthAnalysis& analysis);

inline constexpr const char* growth_fragment_name = "depth_rate.toml";

}  // namespace pipebound::io
