#include "pipebound/io/result_table.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string_view>

namespace pipebound::io {
namespace {

bool is_signed_number(std::string_view text) {
  if (!text.starts_with('-') && !text.starts_with('+')) return false;
  const char* const end = text.data() + text.size();
  double number = 0;
  const auto parsed = std::from_chars(text.data() + 1, end, number);
  return parsed.ec == std::errc() && parsed.ptr == end && std::isfinite(number);
}

bool could_run_as_formula(std::string_view text) {
  const auto first = text.find_first_not_of(' ');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos &&
         !is_signed_number(text);
}

std::string csv_text_field(std::string text) {
  if (could_run_as_formula(text)) text.insert(0, 1, '\'');
  // Semicolons and tabs too, since a spreadsheet may split on them.
  if (text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

void append_csv_row(std::string& csv, const std::vector<ResultCell>& row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (i > 0) csv += ',';
    const bool is_text = std::holds_alternative<std::string>(row[i].value);
    csv += is_text ? csv_text_field(row[i].text()) : row[i].text();
  }
  csv += '\n';
}

}  // namespace

std::string ResultCell::text() const {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* words = std::get_if<std::string>(&value)) return *words;
  const auto* real = std::get_if<double>(&value);
  return real == nullptr || std::isnan(*real) ? "" : fmt::format("{}", *real);
}

void ResultTable::add_row(std::vector<ResultCell> row) {
  if (row.size() != columns.size()) {
    throw std::logic_error(fmt::format("a row of {} cells for the {} columns of table \"{}\"",
                                       row.size(), columns.size(), name));
  }
  rows.push_back(std::move(row));
}

std::string to_csv(const ResultTable& table) {
  std::string csv;
  append_csv_row(csv, {table.columns.begin(), table.columns.end()});
  for (const auto& row : table.rows) append_csv_row(csv, row);
  return csv;
}

}  // namespace pipebound::io
