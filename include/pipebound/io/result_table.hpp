#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace pipebound::io {

/// One value in a table of results: nothing, a whole number, a real number or text.
struct ResultCell {
  ResultCell() = default;
  ResultCell(std::integral auto whole) : value(static_cast<std::int64_t>(whole)) {}
  ResultCell(double real) : value(real) {}
  ResultCell(std::string text) : value(std::move(text)) {}
  ResultCell(const char* text) : value(std::string(text)) {}
  template <class Value>
  ResultCell(const std::optional<Value>& maybe)
      : ResultCell(maybe ? ResultCell(*maybe) : ResultCell()) {}

  /// A number in the fewest digits that give it back exactly; nothing, like NaN, as "".
  std::string text() const;

  bool operator==(const ResultCell&) const = default;

  std::variant<std::monostate, std::int64_t, double, std::string> value;
};

struct ResultTable {
  std::string name;  ///< A file name without its ending.
  std::vector<std::string> columns;
  std::vector<std::vector<ResultCell>> rows = {};

  /// Throws std::logic_error unless there is one cell for each column.
  void add_row(std::vector<ResultCell> row);

  bool operator==(const ResultTable&) const = default;
};

/// CSV quoted as in RFC 4180. Text that a spreadsheet would run as a formula gets a leading '.
std::string to_csv(const ResultTable& table);

}  // namespace pipebound::io
