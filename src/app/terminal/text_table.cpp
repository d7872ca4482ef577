#include "app/terminal/text_table.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace pipebound::app {
namespace {

struct TextColumn {
  std::size_t width = 0;
  bool numeric = true;
};

/// Counts UTF-8 characters, not bytes.
std::size_t shown_width(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

bool fits_among_numbers(const std::string& cell) {
  const auto first = cell.find_first_not_of("+-<>[(. ");
  return first == std::string::npos || std::isdigit(static_cast<unsigned char>(cell[first])) != 0;
}

std::string aligned_line(const std::vector<std::string>& cells,
                         const std::vector<TextColumn>& columns) {
  std::string line;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string padding(columns[i].width - shown_width(cells[i]), ' ');
    line += (columns[i].numeric ? padding + cells[i] : cells[i] + padding) + "  ";
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line + '\n';
}

}  // namespace

TextTable::TextTable(std::vector<std::string> headings) { add_row(std::move(headings)); }

void TextTable::add_row(std::vector<std::string> cells) {
  for (std::string& cell : cells) {
    std::replace_if(
        cell.begin(), cell.end(), [](unsigned char byte) { return byte < ' ' || byte == 127; },
        ' ');
  }
  if (!rows_.empty()) cells.resize(rows_.front().size());
  rows_.push_back(std::move(cells));
}

std::string TextTable::text() const {
  std::vector<TextColumn> columns(rows_.front().size());
  std::vector<std::string> rule;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      columns[i].width = std::max(columns[i].width, shown_width(rows_[row][i]));
      if (row > 0 && !fits_among_numbers(rows_[row][i])) columns[i].numeric = false;
    }
    rule.emplace_back(columns[i].width, '-');
  }
  std::string lines = aligned_line(rows_.front(), columns) + aligned_line(rule, columns);
  for (std::size_t row = 1; row < rows_.size(); ++row) lines += aligned_line(rows_[row], columns);
  return lines;
}

std::string table_text(const std::vector<std::vector<std::string>>& rows) {
  TextTable table(rows.front());
  for (std::size_t i = 1; i < rows.size(); ++i) table.add_row(rows[i]);
  return table.text();
}

std::string titled_table(const std::string& title,
                         const std::vector<std::vector<std::string>>& rows) {
  return rows.size() > 1 ? '\n' + title + '\n' + table_text(rows) : "";
}

std::string wrapped(std::string text) {
  constexpr std::size_t width = 96;
  for (std::size_t start = 0; start + width < text.size();) {
    const std::size_t space = text.rfind(' ', start + width);
    if (space == std::string::npos || space <= start) break;
    text[start = space] = '\n';
  }
  return text;
}

}  // namespace pipebound::app
