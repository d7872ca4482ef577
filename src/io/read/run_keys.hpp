// What a `[[runs]]` entry says beside its listing.
#pragma once

#include "pipebound/evidence/growth.hpp"
#include "pipebound/io/deck.hpp"

namespace pipebound::io {

/// Its `name`, or else one from its place in the deck, counted from 0.
std::string read_run_name(const Node& run, std::size_t place);

/// In years.
double read_run_time(const Node& run);

evidence::ToolRange read_tool_range(const Node& run, Warnings& warnings);

}  // namespace pipebound::io
