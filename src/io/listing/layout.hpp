// Which column of a listing holds what.
#pragma once

#include <map>
#include <vector>

#include "io/listing/header.hpp"

namespace pipebound::io {

struct TallyColumn {
  std::size_t index = 0;
  std::string header;
  std::string symbol;         ///< The unit as written; empty if neither header nor deck gives one.
  std::string header_symbol;  ///< The header's own, which the deck may override.
  bool unit_is_from_deck = false;
  bool is_from_deck = false;
};

/// A header and the rows below it, as far as a header that differs.
struct Section {
  Header header;
  std::vector<std::size_t> rows;  ///< Of the table, without the header's repeats.
  /// A depth may be given in % and in mm, a wall as nominal and as local, and an event as type and
  /// identification. The other fields have one column at most.
  std::map<TallyField, std::vector<TallyColumn>> columns;
  std::vector<TallyColumn> unused;

  bool has(TallyField field) const { return columns.contains(field); }
  /// The text in a field's first column; empty if there is none.
  std::string_view text(const Table& table, std::size_t row, TallyField field) const;
};

/// The `file` of a deck's table, which must exist.
std::filesystem::path table_file(const Node& keys);

/// The unit that the deck's `units.<name>` gives a column that holds such values as `field` does.
FieldUnit unit_from_deck(const Node& setting, TallyField field);

/// The columns that the deck's `columns.<name>` chooses: none if it is false.
std::vector<std::size_t> columns_from_deck(const Node& setting, const Table& table,
                                           const Header& header);

/// In file order, and never empty.
std::vector<Section> find_sections(const Table& table, const Node& keys);

}  // namespace pipebound::io
