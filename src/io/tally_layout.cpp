#include "io/tally_layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

constexpr std::size_t rows_searched_for_header = 200;

struct HeaderCell {
  std::string text;
  Heading heading;
};
using HeaderCells = std::vector<HeaderCell>;

std::optional<Node> field_setting(const Node& keys, std::string_view table, TallyField field) {
  const auto settings = keys.find(table);
  return settings ? settings->find(name(field)) : std::nullopt;
}

/// Text as it is compared: without case or white space.
std::string folded_text(std::string_view text) {
  std::string folded = lower_case(trim(text));
  std::erase_if(folded, [](char c) { return c == ' ' || c == '\n' || c == '\t'; });
  return folded;
}

HeaderCells header_cells(const Table& table, std::size_t row) {
  HeaderCells cells;
  for (std::size_t column = 0; column < table.width(row); ++column) {
    cells.push_back({std::string(table.cell(row, column)), parse_heading(table.cell(row, column))});
  }
  return cells;
}

/// The columns whose header is `wanted`, or failing that, is `wanted` and a unit.
std::vector<std::size_t> columns_named(const HeaderCells& cells, const std::string& wanted) {
  const Heading heading = parse_heading(wanted);
  std::vector<std::size_t> exact;
  std::vector<std::size_t> but_for_unit;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].text.empty()) continue;
    if (folded_text(cells[i].text) == folded_text(wanted)) exact.push_back(i);
    if (heading.unit.empty() && !heading.key.empty() && cells[i].heading.key == heading.key) {
      but_for_unit.push_back(i);
    }
  }
  return exact.empty() ? but_for_unit : exact;
}

/// The columns with the surest spelling of a field.
std::vector<std::size_t> columns_spelt(const HeaderCells& cells, TallyField field) {
  std::map<int, std::vector<std::size_t>> by_rank;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (const auto rank = spelling_rank(cells[i].heading, field)) by_rank[*rank].push_back(i);
  }
  return by_rank.empty() ? std::vector<std::size_t>{} : by_rank.begin()->second;
}

/// The number of fields that a row names, or 0 if the depth is not among them.
std::size_t header_score(const HeaderCells& cells, const Node& keys) {
  std::size_t score = 0;
  for (std::size_t i = 0; i < tally_field_names.size(); ++i) {
    const auto field = static_cast<TallyField>(i);
    const auto setting = field_setting(keys, "columns", field);
    const bool is_named =
        setting && setting->is_string() && !columns_named(cells, setting->string()).empty();
    if (is_named || !columns_spelt(cells, field).empty()) ++score;
    if (score == 0) break;
  }
  return score;
}

std::size_t header_or_fail(const Table& table, const Node& keys) {
  if (table.size() == 0) table.fail("is empty");
  if (const auto header = find_header(table, keys)) return *header;
  if (const auto given = keys.find("header_row")) given->fail("this row is blank or missing");

  std::size_t widest = 0;
  for (std::size_t row = 0; row < std::min(table.size(), rows_searched_for_header); ++row) {
    if (table.width(row) > table.width(widest)) widest = row;
  }
  return widest;  // For the error about the depth column to list.
}

/// Moves the units of a row below the header into it, if there is such a row.
bool take_units_row(const Table& table, std::size_t row, HeaderCells& cells) {
  if (row >= table.size()) return false;
  bool has_unit = false;
  for (std::size_t column = 0; column < table.width(row); ++column) {
    const std::string_view text = table.cell(row, column);
    if (text.find_first_of("0123456789") == 0) return false;
    has_unit = has_unit || !unit_alone(text).empty();
  }
  for (std::size_t column = 0; has_unit && column < cells.size(); ++column) {
    const std::string unit = unit_alone(table.cell(row, column));
    std::string& own = cells[column].heading.unit;
    if (!own.empty() && !unit.empty() && folded_text(own) != folded_text(unit)) {
      table.fail(row, column,
                 fmt::format("the unit {} differs from the header's", in_quotes(unit)));
    }
    if (own.empty()) own = unit;
  }
  return has_unit;
}

std::vector<std::string_view> header_texts(const HeaderCells& cells) {
  std::vector<std::string_view> texts;
  for (const HeaderCell& cell : cells) {
    if (!cell.text.empty()) texts.push_back(cell.text);
  }
  return texts;
}

class ColumnChooser {
 public:
  ColumnChooser(const Table& table, const Node& keys, TallyLayout& layout, const HeaderCells& cells)
      : table_(table), keys_(keys), layout_(layout), cells_(cells) {}

  void choose(TallyField field) {
    const auto setting = field_setting(keys_, "columns", field);
    std::vector<std::size_t> found = setting ? from_deck(*setting) : columns_spelt(cells_, field);
    drop_empty_columns(found, field == TallyField::depth || setting.has_value());
    if (found.empty()) return;
    if (field == TallyField::event) {
      for (const std::size_t index : found) layout_.events.push_back(column(index));
      return;
    }
    if (field == TallyField::depth && found.size() == 2) prefer_relative_depth(found);
    if (found.size() > 1 && field != TallyField::id && field != TallyField::joint) {
      table_.fail(
          layout_.header, found[1],
          fmt::format("{} is ambiguous: {} in column {} or {} here; choose with "
                      "columns.{} = \"header\" or the column's number",
                      name(field), in_quotes(cells_[found[0]].text), column_letters(found[0]),
                      in_quotes(cells_[found[1]].text), name(field)));
    }
    TallyColumn& chosen = layout_.columns[field] = column(found.front());
    chosen.is_from_deck = setting.has_value();
    if (is_numeric(field)) set_unit(field, chosen);
  }

 private:
  TallyColumn column(std::size_t index) const {
    return {index, cells_[index].text, cells_[index].heading.unit};
  }

  std::vector<std::size_t> from_deck(const Node& setting) const {
    if (setting.is_boolean() && !setting.boolean()) return {};
    if (setting.is_integer()) {
      return {static_cast<std::size_t>(setting.integer(1, std::ssize(cells_)) - 1)};
    }
    std::vector<std::size_t> found = columns_named(cells_, setting.string());
    if (found.empty()) {
      setting.fail(fmt::format("{} has no column {} in row {}; {}", table_.name(),
                               in_quotes(setting.string()), table_.row_number(layout_.header),
                               suggest(setting.string(), header_texts(cells_))));
    }
    return found;
  }

  /// Vendors' templates keep the columns that a tool does not fill.
  void drop_empty_columns(std::vector<std::size_t>& found, bool keep_one) const {
    std::vector<std::size_t> filled = found;
    std::erase_if(filled, [&](std::size_t index) {
      for (std::size_t row = layout_.first_data; row < table_.size(); ++row) {
        if (!table_.cell(row, index).empty()) return false;
      }
      return true;
    });
    if (!filled.empty() || !keep_one) found = filled;
  }

  /// Tools measure depth relative to the wall, and a depth in length units is rounded from that.
  void prefer_relative_depth(std::vector<std::size_t>& found) {
    const auto first = find_field_unit(cells_[found[0]].heading.unit, TallyField::depth);
    const auto second = find_field_unit(cells_[found[1]].heading.unit, TallyField::depth);
    if (!first || !second || first->is_relative == second->is_relative) return;
    if (second->is_relative) std::swap(found[0], found[1]);
    layout_.second_depth = column(found[1]);
    found.pop_back();
  }

  void set_unit(TallyField field, TallyColumn& chosen) const {
    const auto setting = field_setting(keys_, "units", field);
    if (!setting) return;
    if (!find_field_unit(setting->string(), field)) {
      setting->fail(fmt::format("{} is not a unit of {}; expected {}{}",
                                in_quotes(setting->string()), name(field),
                                field == TallyField::depth ? "%, fraction, " : "",
                                fmt::join(unit_symbols(dimension_of(field)), ", ")));
    }
    chosen.symbol = setting->string();
    chosen.unit_is_from_deck = true;
  }

  const Table& table_;
  const Node& keys_;
  TallyLayout& layout_;
  const HeaderCells& cells_;
};

}  // namespace

std::optional<std::size_t> find_header(const Table& table, const Node& keys) {
  if (const auto given = keys.find("header_row")) {
    const auto number = static_cast<std::size_t>(given->integer(1, table_limits::rows));
    for (std::size_t row = 0; row < table.size(); ++row) {
      if (table.row_number(row) == number) return row;
    }
    return std::nullopt;
  }
  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t row = 0; row < std::min(table.size(), rows_searched_for_header); ++row) {
    const std::size_t score = header_score(header_cells(table, row), keys);
    if (score > best_score) {
      best = row;
      best_score = score;
    }
  }
  return best;
}

TallyLayout find_layout(const Table& table, const Node& keys) {
  for (const std::string_view key : {"columns", "units"}) {
    if (const auto settings = keys.find(key)) settings->allow_only(tally_field_names);
  }
  TallyLayout layout;
  layout.header = header_or_fail(table, keys);
  HeaderCells cells = header_cells(table, layout.header);
  layout.first_data = layout.header + (take_units_row(table, layout.header + 1, cells) ? 2 : 1);

  ColumnChooser chooser(table, keys, layout, cells);
  for (std::size_t i = 0; i < tally_field_names.size(); ++i) {
    chooser.choose(static_cast<TallyField>(i));
  }
  if (!layout.columns.contains(TallyField::depth)) {
    table.fail(
        fmt::format("no depth column was recognised in row {}; name it with "
                    "columns.depth = \"header\": {}",
                    table.row_number(layout.header), suggest("depth", header_texts(cells))));
  }
  return layout;
}

}  // namespace pipebound::io
