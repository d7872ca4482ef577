#pragma once

#include "pipebound/evidence/assumptions.hpp"
#include "pipebound/io/deck.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::app {

/// A deck's `[[assumptions]]`, the most important first.
std::vector<evidence::Assumption> read_assumptions(const io::Node& root);

/// Adds them, if there are any, to the summary, the text and the tables.
void add_assumptions(const std::vector<evidence::Assumption>& assumptions, io::Results& results);

}  // namespace pipebound::app
