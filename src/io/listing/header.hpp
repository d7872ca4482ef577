// Finds a listing's header, which may take up several rows.
#pragma once

#include <vector>

#include "io/listing/words/heading.hpp"
#include "pipebound/io/deck.hpp"
#include "pipebound/io/table.hpp"

namespace pipebound::io {

inline constexpr std::size_t rows_searched_for_header = 200;
inline constexpr std::size_t most_header_rows =
    3;  ///< A group's name, the column's own, and its unit.

/// What the rows of a header say of one column.
struct HeaderCell {
  std::vector<std::string> parts;  ///< From the top, without a row of units.
  std::string text;                ///< The parts together.
  Heading heading;
  bool is_partial = false;     ///< `heading` is that of one part, since the whole means nothing.
  bool is_other_size = false;  ///< As "Length" under "Joint", or "Mean" under "Depth".
};

struct Header {
  std::size_t first = 0, end = 0;  ///< Rows of the table.
  std::vector<HeaderCell> cells;
};

/// How many cells of a row are numbers, counting no further than `enough`.
std::size_t count_numbers(const Table& table, std::size_t row, std::size_t enough = SIZE_MAX);

/// The rows from `first` up to `end`, read as one header.
Header read_header(const Table& table, std::size_t first, std::size_t end);

/// How many rows from `row` on say again what the header says: all of its rows, or the first.
std::size_t rows_repeating(const Table& table, const Header& header, std::size_t row);

/// The header that starts in a row, with the rows below that go on with it.
Header header_at(const Table& table, std::size_t row, const Node& keys);

/// The header that `header_row` gives, or else the first that names the depth and reads best.
std::optional<Header> find_header(const Table& table, const Node& keys);

/// A further header that starts in `row`, such as one for another page or another run.
std::optional<Header> find_further_header(const Table& table, std::size_t row, const Node& keys);

/// The texts of the cells that have one.
std::vector<std::string_view> header_texts(const Header& header);

/// The deck's `columns.<field>` or `units.<field>`.
std::optional<Node> field_setting(const Node& keys, std::string_view table, TallyField field);

/// The columns whose header is `wanted`, or failing that, is `wanted` and a unit.
std::vector<std::size_t> columns_named(const Header& header, const std::string& wanted);

/// The columns that spell a field, in groups from the surest spelling to the least sure.
std::vector<std::vector<std::size_t>> columns_spelt(const Header& header, TallyField field);

}  // namespace pipebound::io
