#include "io/listing/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/listing/words/cell_forms.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// Only this near the end of a table is a row suspected of being a summary by its looks alone.
constexpr std::size_t most_summary_rows = 8;

const std::vector<TallyColumn>& columns_of(const Section& section, TallyField field) {
  static const std::vector<TallyColumn> none;
  return section.has(field) ? section.columns.at(field) : none;
}

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != text.npos; }

void describe_section(const Section& section, const Node& keys, Tally& tally) {
  for (const TallyColumn& column : section.unused) {
    tally.unused_columns.push_back({"", column_letters(column.index), column.header, ""});
  }
  if (!section.has(TallyField::event) && !field_setting(keys, "columns", TallyField::event)) {
    tally.warn(
        "there is no event column, so every row with a size is taken as corrosion, even if it is a "
        "crack or a dent; name one with columns.event, or set that to false");
  }
}

}  // namespace

ListedRows::ListedRows(const Table& table, const Node& keys, Tally& tally)
    : table_(table),
      keys_(keys),
      events_(keys.find("events")),
      sections_(find_sections(table, keys)) {
  rows_.reserve(table.size());
  for (const Section& section : sections_) {
    const std::size_t first = rows_.size();
    for (const std::size_t index : section.rows) {
      ListedRow row{index, &section, nullptr, {}};
      check_is_not_units(row);
      classify(row);
      mark_summary(row, section.rows.back() - index < most_summary_rows);
      rows_.push_back(row);
    }
    SettlingRows settling;
    for (std::size_t i = first; i < rows_.size(); ++i) {
      const ListedRow& row = rows_[i];
      if (row.may_be_summary) continue;
      const bool is_defect = is_metal_loss(row.event.kind) && !row.event.outside_codes;
      if (is_defect) settling.defects.push_back(row.index);
      if (is_defect || row.event.kind == EventKind::weld)
        settling.defects_and_welds.push_back(row.index);
    }
    if (settling.defects.empty()) settling = {section.rows, section.rows};
    TallyValues& values = values_.emplace_back(table, keys, section, std::move(settling), tally);
    for (std::size_t i = first; i < rows_.size(); ++i) rows_[i].values = &values;
    describe_section(section, keys, tally);
  }
}

std::string ListedRows::event_text(const ListedRow& row, char separator) const {
  std::string event;
  for (const TallyColumn& column : columns_of(*row.section, TallyField::event)) {
    const std::string_view text = table_.cell(row.index, column.index);
    if (!event.empty() && !text.empty()) event += separator;
    event += text;
  }
  return event;
}

/// Otherwise the rows below it would be read in the header's units.
void ListedRows::check_is_not_units(const ListedRow& row) const {
  for (const auto& [field, columns] : row.section->columns) {
    const std::string_view text = table_.cell(row.index, columns.front().index);
    if (!is_numeric(field) || text.empty() || has_digit(text.substr(0, 1))) continue;
    const auto unit = find_field_unit(unit_alone(text), field);
    if (unit && unit != find_field_unit(columns.front().symbol, field)) {
      table_.fail(row.index, columns.front().index,
                  fmt::format("the unit changes to {} here; repeat the whole header above this row",
                              in_quotes(text)));
    }
  }
}

void ListedRows::classify(ListedRow& row) {
  const Section& section = *row.section;
  const auto holds = [&](TallyField field, const auto& test) {
    const auto& columns = columns_of(section, field);
    return std::any_of(columns.begin(), columns.end(), [&](const TallyColumn& column) {
      return test(table_.cell(row.index, column.index));
    });
  };
  const auto is_given = [](std::string_view text) { return !says_nothing(text); };
  const auto is_not_zero = [&](std::string_view text) {
    return is_given(text) && text.find_first_not_of("0.,% ") != text.npos;
  };
  row.has_depth =
      holds(TallyField::depth, is_not_zero) || holds(TallyField::remaining_wall, is_given);

  const std::string event = event_text(row, event_separator);
  if (!section.has(TallyField::event)) {
    const bool is_sized =
        row.has_depth || holds(TallyField::depth, is_given) || holds(TallyField::length, is_given);
    row.event.kind = is_sized ? EventKind::metal_loss : EventKind::weld;
  } else if (row.event = events_.classify(event);
             event.empty() && row.has_depth && !row.event.is_from_deck) {
    // An export leaves the lower rows of a merged cell blank.
    row.event = {EventKind::metal_loss, !rows_.empty() && rows_.back().event.outside_codes};
  }
  if (!row.has_depth && !is_anomaly(row.event.kind)) return;

  // Without an event column, any column that was not recognised may be one.
  const bool reads_all =
      !section.has(TallyField::event) && !field_setting(keys_, "columns", TallyField::comment);
  const auto read_comments = [&](const std::vector<TallyColumn>& columns) {
    for (const TallyColumn& column : columns) {
      const std::string_view text = table_.cell(row.index, column.index);
      if (text.empty() || looks_like_number(text)) continue;
      const Event commented = events_.with_comment(row.event, text);
      row.event = row.has_depth ? commented : Event{row.event.kind, commented.outside_codes};
    }
  };
  read_comments(columns_of(section, TallyField::comment));
  if (reads_all) read_comments(section.unused);
}

void ListedRows::mark_summary(ListedRow& row, bool is_near_end) const {
  std::size_t column = 0;
  while (table_.cell(row.index, column).empty()) ++column;
  const std::string_view label = table_.cell(row.index, column);
  if (rows_.empty() || looks_like_number(label)) return;

  const bool is_named_feature = row.section->has(TallyField::event) && !event_text(row).empty() &&
                                row.event.kind != EventKind::unknown;
  if (is_named_feature && event_text(row) != label) return;
  const std::string words = words_of(label);
  row.has_summary_label = !is_named_feature && vocabulary().summary.include(words);
  const ListedRow& above = rows_.back();
  const bool is_odd =
      is_near_end && !is_named_feature && !has_digit(label) &&
      (row.section->has(TallyField::event) || above.may_be_summary ||
       has_digit(table_.cell(above.index, column)) || table_.cell(above.index, column).empty());
  row.may_be_summary = row.has_summary_label || is_odd || vocabulary().summary.occur_in(words);
}

}  // namespace pipebound::io
