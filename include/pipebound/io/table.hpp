// A CSV file or one sheet of a workbook, as cells of text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pipebound::io {

/// Anything larger is refused, so that a wrong or damaged file cannot exhaust the machine.
namespace table_limits {
inline constexpr std::size_t rows = 2'000'000;
inline constexpr std::size_t columns = 1024;
inline constexpr std::size_t cells = 60'000'000;
inline constexpr std::size_t cell_bytes = 32'767;
inline constexpr std::size_t file_bytes = std::size_t{512} << 20;
inline constexpr std::size_t unpacked_bytes = std::size_t{1} << 30;
}  // namespace table_limits

/// What stands in a cell whose formula has no result stored with it.
inline constexpr std::string_view uncalculated_formula = "#formula without a value";

/// Rows and columns count from 0. Blank rows are dropped and cells are trimmed.
class Table {
 public:
  /// `name` stands for the table in errors, and `format` says how it was stored.
  Table(std::string name, std::string format, char separator = '\0');

  const std::string& name() const { return name_; }
  const std::string& format() const { return format_; }
  char separator() const { return separator_; }
  /// The legacy code page that the text was taken to be in; empty unless that is a guess.
  const std::string& guessed_encoding() const { return guessed_encoding_; }

  std::size_t size() const { return rows_.size(); }
  /// The number that a spreadsheet shows beside the row.
  std::size_t row_number(std::size_t row) const { return rows_[row].number; }
  /// The number of cells up to the last that holds something.
  std::size_t width(std::size_t row) const { return cells_[rows_[row].end - 1].column + 1U; }
  /// The number of fields on a CSV line, empty ones included; 0 in a workbook.
  std::size_t fields(std::size_t row) const { return rows_[row].fields; }
  /// Empty beyond the row's width.
  std::string_view cell(std::size_t row, std::size_t column) const;
  /// Whether a workbook holds the cell as a number, whose text then has a decimal point.
  bool is_stored_number(std::size_t row, std::size_t column) const;

  /// Throws an InputError that names the table, the row and the column.
  [[noreturn]] void fail(std::size_t row, std::size_t column, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  /// For readers: cells are added from left to right, and then their row is ended.
  void add_cell(std::size_t column, std::string_view text, bool is_stored_number = false);
  void end_row(std::size_t number, std::size_t fields = 0);
  void set_guessed_encoding(std::string encoding) { guessed_encoding_ = std::move(encoding); }

 private:
  struct Cell {
    std::uint32_t offset;
    std::uint16_t size;
    std::uint16_t column : 15;
    std::uint16_t is_number : 1;
  };
  struct Row {
    std::uint32_t end, number, fields;
  };
  const Cell* find(std::size_t row, std::size_t column) const;

  std::string name_, format_, text_, guessed_encoding_;
  char separator_;
  std::vector<Cell> cells_;
  std::vector<Row> rows_;
};

/// "A" for column 0, "AA" for column 26.
std::string column_letters(std::size_t column);

struct TableOptions {
  std::string sheet;      ///< A sheet's name, or else its place counted from 1.
  std::string encoding;   ///< An iconv name; detected if empty.
  char separator = '\0';  ///< Detected if '\0'.
  /// Judges a sheet by its first rows, where a workbook has several and `sheet` is empty.
  std::function<bool(const Table&)> is_wanted;
  /// Whether the reader knows a cell's words. The code page that gives most such cells is chosen.
  std::function<bool(std::string_view)> is_known{};
};

/// Reads CSV, xlsx or xls, which it tells apart by content.
Table read_table(const std::filesystem::path& file, const TableOptions& options = {});
Table parse_table(std::string bytes, const std::string& name, const TableOptions& options = {});

/// A number and whatever follows it in its cell, such as a unit.
struct CellNumber {
  double value = 0;
  std::string_view suffix;
};

/// Reads numbers with a decimal point or comma, and with marks between thousands. A cell such as
/// "1,234" follows the rest of its column, or else of its table; where they do not settle it, it is
/// an error.
class NumberReader {
 public:
  /// `decimal` is '.', ',' or '\0' to detect it. The table must outlive the reader.
  explicit NumberReader(const Table& table, char decimal = '\0');

  /// From now on only these rows settle a decimal mark.
  void settle_by(std::vector<std::size_t> rows);

  /// Empty if the cell does not start with a finite number.
  std::optional<CellNumber> read(std::size_t row, std::size_t column);
  /// The same for `text`, which is a part of the cell.
  std::optional<CellNumber> read(std::size_t row, std::size_t column, std::string_view text);

 private:
  char decimal_of(std::size_t column);

  const Table& table_;
  char decimal_;
  std::optional<std::vector<std::size_t>> settling_rows_;
  std::map<std::size_t, char> column_decimals_;
};

}  // namespace pipebound::io
