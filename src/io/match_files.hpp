// The deck of `match`, and what it writes. docs/match.md gives the keys and fields.
#pragma once

#include "evidence/matching/comparison.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

namespace matching = evidence::matching;

struct MatchDeck {
  std::vector<matching::Survey> surveys;   ///< In order of time,
  std::vector<Tally> tallies;              ///< as are these.
  std::vector<std::size_t> in_deck_order;  ///< For each run of the deck, its place in those.
  matching::ComparisonOptions options;
  std::optional<double> stated_wall;  ///< In mm, as is
  std::optional<double> wall;         ///< this: the stated one, or else the median of the listings.

  /// The wall that turns a feature's % into mm.
  [[nodiscard]] std::optional<double> wall_at(const pipe::Feature& feature) const {
    return stated_wall || !feature.wall ? wall : feature.wall;
  }
};

MatchDeck read_match_deck(const Node& root, Warnings& warnings);

/// The summary, the tables and, where there is a rate and a wall, the deck fragments.
Results match_results(const MatchDeck& deck, const matching::Comparison& comparison);

/// welds.csv and matches.csv, and with a rate also defects.csv and joints.csv.
std::vector<ResultTable> match_tables(const MatchDeck& deck,
                                      const matching::Comparison& comparison);

/// What the report draws of two runs in a row, thinned so that its size is bounded.
nlohmann::ordered_json match_plots(const MatchDeck& deck, const matching::RunPair& pair);

inline constexpr const char* defects_fragment_name = "defects.toml";
inline constexpr const char* new_defects_fragment_name = "new_defects.toml";

/// There must be a wall.
std::vector<TextFile> match_fragments(const MatchDeck& deck, const matching::LastRun& growth);

}  // namespace pipebound::io
