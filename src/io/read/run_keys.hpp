// What `growth` and `match` both read from a deck of `[[runs]]`.
#pragma once

#include "pipebound/evidence/growth.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

/// Checks the deck's keys, and returns its `[growth]` table, or an empty one.
Node read_growth_settings(const Node& root);
double read_run_confidence(const Node& settings);

/// No two have the same date.
std::vector<Node> read_runs(const Node& root, std::size_t fewest);

/// Its `name`, or else one from its place in the deck, counted from 0.
std::string read_run_name(const Node& run, std::size_t place);

/// In years.
double read_run_time(const Node& run);

evidence::ToolRange read_tool_range(const Node& run, Warnings& warnings);

/// Whether its sizing has an intercept, even one of 0.
bool states_bias(const Node& run);

/// Each feature has a relative depth. `wall` is the deck's.
Tally read_run_tally(const Node& run, std::optional<double> wall);

/// Of rows that are left out although they are `deep`, in % of wall, and of doubtful depths.
void warn_of_run_listing(Tally& tally, std::optional<double> wall, double deep,
                         std::string_view deep_key);

std::optional<double> median_wall(const std::vector<Tally>& tallies);

}  // namespace pipebound::io
