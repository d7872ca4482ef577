// Where a listing's header is, and which column holds what.
#pragma once

#include <map>
#include <vector>

#include "io/tally_header.hpp"
#include "pipebound/io/deck.hpp"
#include "pipebound/io/table.hpp"

namespace pipebound::io {

struct TallyColumn {
  std::size_t index = 0;
  std::string header;
  std::string symbol;  ///< The unit as written; empty if neither header nor deck gives one.
  bool unit_is_from_deck = false;
  bool is_from_deck = false;
};

struct TallyLayout {
  std::size_t header = 0, first_data = 0;  ///< Rows of the table.
  std::map<TallyField, TallyColumn> columns;
  /// Some formats give type and identification apart, so there may be several.
  std::vector<TallyColumn> events;
  /// A depth in length units, where the one that is used is in %.
  std::optional<TallyColumn> second_depth;
};

/// The first row that best reads as a header with a depth column.
std::optional<std::size_t> find_header(const Table& table, const Node& keys);

TallyLayout find_layout(const Table& table, const Node& keys);

}  // namespace pipebound::io
