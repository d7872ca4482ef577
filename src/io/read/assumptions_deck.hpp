#pragma once

#include "pipebound/evidence/assumptions.hpp"
#include "pipebound/io/deck.hpp"

namespace pipebound::io {

/// A deck's `[[assumptions]]`, the most important first.
std::vector<evidence::Assumption> read_assumptions(const Node& root);

}  // namespace pipebound::io
