#include "pipebound/io/table.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "io/table/table_formats.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// Workbooks write a line break as "_x000A_", and their exports to CSV often keep that.
std::string unescaped(std::string_view text) {
  constexpr std::size_t escape_size = 7;
  std::string plain;
  while (!text.empty()) {
    std::uint16_t point = 0;
    const char* const digits_end = text.data() + std::min(text.size(), escape_size - 1);
    const bool is_escape =
        text.size() >= escape_size && text.starts_with("_x") && *digits_end == '_' &&
        std::from_chars(text.data() + 2, digits_end, point, 16).ptr == digits_end;
    if (!is_escape || !utf8proc_codepoint_valid(point)) {
      plain += text.front();
      text.remove_prefix(1);
      continue;
    }
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto size = utf8proc_encode_char(point < ' ' ? ' ' : point, bytes.data());
    plain.append(bytes.begin(), bytes.begin() + size);
    text.remove_prefix(escape_size);
  }
  return plain;
}

}  // namespace

Table::Table(std::string name, std::string format, char separator)
    : name_(std::move(name)), format_(std::move(format)), separator_(separator) {}

const Table::Cell* Table::find(std::size_t row, std::size_t column) const {
  const Cell* first = cells_.data() + (row == 0 ? 0 : rows_[row - 1].end);
  const Cell* last = cells_.data() + rows_[row].end;
  if (column < static_cast<std::size_t>(last - first) && first[column].column == column)
    return first + column;  // No gaps.
  const Cell* found =
      std::partition_point(first, last, [&](const Cell& cell) { return cell.column < column; });
  return found != last && found->column == column ? found : nullptr;
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  const Cell* found = find(row, column);
  return found == nullptr ? "" : std::string_view(text_).substr(found->offset, found->size);
}

bool Table::is_stored_number(std::size_t row, std::size_t column) const {
  const Cell* found = find(row, column);
  return found != nullptr && found->is_number != 0;
}

void Table::fail(std::size_t row, std::size_t column, std::string_view cause) const {
  fail(fmt::format("row {}, column {}: {}", row_number(row), column_letters(column), cause));
}

void Table::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", name_, cause));
}

void Table::add_cell(std::size_t column, std::string_view text, bool is_stored_number) {
  std::string plain;
  if (text.find("_x") != std::string_view::npos) text = plain = unescaped(text);
  text = trim(text);
  if (text.empty()) return;
  const auto refuse = [&](std::string_view cause) {
    fail(fmt::format("after row {}: {}", rows_.empty() ? 0 : rows_.back().number, cause));
  };
  if (column >= table_limits::columns) {
    refuse(fmt::format("more than the limit of {} columns", table_limits::columns));
  }
  if (text.size() > table_limits::cell_bytes) {
    refuse(fmt::format("a cell is longer than the limit of {} bytes", table_limits::cell_bytes));
  }
  if (cells_.size() >= table_limits::cells || text_.size() > table_limits::file_bytes) {
    refuse(fmt::format("more than the limit of {} cells or {} MiB of text", table_limits::cells,
                       table_limits::file_bytes >> 20));
  }
  const bool row_is_begun = cells_.size() > (rows_.empty() ? 0 : rows_.back().end);
  if (row_is_begun && column <= cells_.back().column) refuse("the cells are out of order");

  cells_.push_back({static_cast<std::uint32_t>(text_.size()),
                    static_cast<std::uint16_t>(text.size()), static_cast<std::uint16_t>(column),
                    static_cast<std::uint16_t>(is_stored_number)});
  text_ += text;
}

void Table::end_row(std::size_t number, std::size_t fields) {
  if (cells_.size() == (rows_.empty() ? 0 : rows_.back().end)) return;
  if (rows_.size() >= table_limits::rows) {
    fail(fmt::format("more than the limit of {} rows", table_limits::rows));
  }
  rows_.push_back({static_cast<std::uint32_t>(cells_.size()), static_cast<std::uint32_t>(number),
                   static_cast<std::uint32_t>(fields)});
}

std::string column_letters(std::size_t column) {
  const char last = static_cast<char>('A' + column % 26);
  return column < 26 ? std::string(1, last) : column_letters(column / 26 - 1) + last;
}

Table read_table(const std::filesystem::path& file, const TableOptions& options) {
  return parse_table(read_bytes(file, table_limits::file_bytes), file.string(), options);
}

Table parse_table(std::string bytes, const std::string& name, const TableOptions& options) {
  if (bytes.starts_with("PK\x03\x04")) return parse_xlsx(bytes, name, options);
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) return parse_xls(bytes, name, options);
  if (!options.sheet.empty()) {
    throw InputError(
        fmt::format("{}: is not a workbook, so has no sheet {}", name, in_quotes(options.sheet)));
  }
  return parse_csv(std::move(bytes), name, options);
}

}  // namespace pipebound::io
