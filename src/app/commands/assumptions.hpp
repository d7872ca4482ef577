#pragma once

#include "io/read/assumptions_deck.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::app {

/// Adds them to the summary, the tables and the text.
void add_assumptions(const std::vector<evidence::Assumption>& assumptions, io::Results& results);

}  // namespace pipebound::app
