// From a fleet's deck to its lines and limits. docs/fleet.md gives the keys.
#pragma once

#include "pipebound/io/deck.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/planning/fleet.hpp"

namespace pipebound::io {

struct FleetDeck {
  planning::Fleet fleet;
  std::vector<TextFile> sources;  ///< The fleet's deck, then its table and each other deck once.
};

/// Reads and checks every line. Each gets a seed of its own, from `seed` and its place in the
/// fleet. Throws an InputError that names the bad lines.
FleetDeck read_fleet(const Deck& deck, std::uint64_t seed);

/// As above, and adds to `warnings`. `tables` gains `listing_rows`, with the rows of each line's
/// listing that are not plainly used.
FleetDeck read_fleet(const Deck& deck, std::uint64_t seed, Warnings& warnings,
                     std::vector<ResultTable>& tables);

}  // namespace pipebound::io
