#pragma once

#include "pipebound/io/deck.hpp"

namespace pipebound::io {

/// The keys that a table of a deck may hold. deck_keys.cpp declares them all.
const std::vector<std::string_view>& deck_keys(std::string_view table);

/// Fails at any other key.
inline void check_keys(const Node& node, std::string_view table) {
  node.allow_only(deck_keys(table));
}

}  // namespace pipebound::io
