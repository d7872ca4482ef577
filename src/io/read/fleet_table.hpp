// A fleet's lines as the rows of a table over a template deck.
#pragma once

#include <functional>

#include "pipebound/io/deck.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/planning/calendar.hpp"

namespace pipebound::io {

/// No mission is longer, so a greater "year" must be a date.
inline constexpr int latest_fleet_year = 500;

/// A line as the fleet's deck or table gives it.
struct LineEntry {
  std::string name;
  std::string place;  ///< Where it is given.
  planning::Years blackout;
  std::function<Deck()> deck;  ///< Throws InputError.
};

struct FleetTable {
  std::vector<LineEntry> lines;
  TextFile source;  ///< The cells as CSV.
};

/// `keys` is the deck's [fleet].
FleetTable read_fleet_table(const Node& keys, Warnings& warnings);

}  // namespace pipebound::io
