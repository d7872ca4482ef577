#include "io/listing/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using Indices = std::vector<std::size_t>;

Header header_or_fail(const Table& table, const Node& keys) {
  if (table.size() == 0) table.fail("is empty");
  if (auto header = find_header(table, keys)) return std::move(*header);
  if (const auto given = keys.find("header_row")) given->fail("this row is blank or missing");

  // The deck may number its columns; if not, the error about the depth lists this row.
  std::optional<std::size_t> widest;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::size_t numbers = count_numbers(table, row);
    if (numbers == 0 && (!widest || table.width(row) > table.width(*widest))) widest = row;
    if (numbers > 1) break;
  }
  if (!widest || (table.width(*widest) == 1 && table.width(table.size() - 1) > 1)) {
    table.fail(
        "no depth column was recognised, and no row above the numbers is a header; add one, "
        "or name its row with header_row");
  }
  return header_at(table, *widest, keys);
}

class ColumnChooser {
 public:
  ColumnChooser(const Table& table, const Node& keys, Section& section)
      : table_(table), keys_(keys), section_(section), header_(section.header) {}

  /// The fields in `needed` are chosen even if their columns are empty.
  void choose_all(std::set<TallyField> needed) {
    needed_ = std::move(needed);
    section_.columns.clear();
    section_.unused.clear();
    for (const FieldVocabulary& known : tally_fields()) choose(known.field);
    if (!section_.has(TallyField::depth) && !section_.has(TallyField::remaining_wall)) {
      table_.fail(
          fmt::format("no depth column was recognised in row {}; name it with "
                      "columns.depth = \"header\": {}",
                      table_.row_number(header_.first), suggest("depth", header_texts(header_))));
    }
    for (std::size_t index = 0; index < header_.cells.size(); ++index) {
      if (!taken_.contains(index) && is_filled(index)) section_.unused.push_back(column(index));
    }
  }

 private:
  void choose(TallyField field) {
    const auto setting = field_setting(keys_, "columns", field);
    Indices found = setting ? columns_from_deck(*setting, table_, header_) : recognised(field);
    if (setting && std::any_of(found.begin(), found.end(), [&](auto i) { return is_filled(i); })) {
      std::erase_if(found, [&](std::size_t index) { return !is_filled(index); });
    }
    if (field == TallyField::id || field == TallyField::joint || is_supplement(field)) {
      found.resize(std::min<std::size_t>(found.size(), 1));
    }
    if (found.size() > 1 && !may_be_several(field, found)) {
      table_.fail(header_.first, found[1],
                  fmt::format("{} is ambiguous: {} in column {} or {} here; choose with "
                              "columns.{} = \"header\" or the column's number",
                              name(field), in_quotes(header_.cells[found[0]].text),
                              column_letters(found[0]), in_quotes(header_.cells[found[1]].text),
                              name(field)));
    }
    for (const std::size_t index : found) {
      TallyColumn& chosen = section_.columns[field].emplace_back(column(index));
      chosen.is_from_deck = setting.has_value();
      if (is_numeric(field)) set_unit(field, chosen);
      taken_.insert(index);
    }
  }

  /// The columns with the surest spelling, of those that hold anything: vendors' templates keep the
  /// columns that a tool does not fill.
  Indices recognised(TallyField field) const {
    const auto other_depth =
        field == TallyField::depth ? TallyField::remaining_wall : TallyField::depth;
    if (const auto chosen = field_setting(keys_, "columns", other_depth);
        gives_depth(field) && chosen && !chosen->is_boolean()) {
      return {};
    }
    std::vector<Indices> groups = columns_spelt(header_, field);
    if (field == TallyField::comment) {  // What else describes an event is a comment on it.
      groups.resize(1);
      for (const Indices& more : columns_spelt(header_, TallyField::event)) {
        groups.front().insert(groups.front().end(), more.begin(), more.end());
      }
    }
    for (Indices group : groups) {
      std::erase_if(group, [&](auto index) { return taken_.contains(index) || !is_filled(index); });
      if (!group.empty()) return group;
    }
    const bool is_needed = needed_.contains(field) || (field == TallyField::depth &&
                                                       columns_spelt(header_, other_depth).empty());
    return is_needed && !groups.empty() ? Indices{groups.front().front()} : Indices{};
  }

  bool may_be_several(TallyField field, Indices& found) const {
    if (field == TallyField::event || field == TallyField::comment) return true;
    const auto heading = [&](std::size_t i) { return header_.cells[found[i]].heading; };
    if (field == TallyField::wall)
      return heading(0).words != heading(1).words || heading(0).unit != heading(1).unit;
    if (!gives_depth(field) || found.size() != 2) return false;
    // Tools measure depth relative to the wall, and a depth in length units is rounded from that.
    const auto first = find_field_unit(heading(0).unit, field);
    const auto second = find_field_unit(heading(1).unit, field);
    if (!first || !second || first->is_relative == second->is_relative) return false;
    if (second->is_relative) std::swap(found[0], found[1]);
    return true;
  }

  TallyColumn column(std::size_t index) const {
    const HeaderCell& cell = header_.cells[index];
    return {index, cell.text, cell.heading.unit, cell.heading.unit};
  }

  bool is_filled(std::size_t index) const {
    return std::any_of(section_.rows.begin(), section_.rows.end(),
                       [&](std::size_t row) { return !table_.cell(row, index).empty(); });
  }

  void set_unit(TallyField field, TallyColumn& chosen) const {
    const auto setting = field_setting(keys_, "units", field);
    if (!setting) return check_unit_is_one(field, chosen);
    unit_from_deck(*setting, field);
    if (section_.columns[field].size() > 1 && !chosen.symbol.empty()) return;
    chosen.symbol = setting->string();
    chosen.unit_is_from_deck = true;
  }

  /// A row of units must not contradict the unit in the column's own name.
  void check_unit_is_one(TallyField field, const TallyColumn& chosen) const {
    const std::string named = parse_heading(header_.cells[chosen.index].text).unit;
    const auto unit = find_field_unit(named, field);
    if (unit && unit != find_field_unit(chosen.symbol, field)) {
      table_.fail(header_.end - 1, chosen.index,
                  fmt::format("the unit {} differs from the header's; set units.{}",
                              in_quotes(chosen.symbol), name(field)));
    }
  }

  const Table& table_;
  const Node& keys_;
  Section& section_;
  const Header& header_;
  std::set<TallyField> needed_;
  std::set<std::size_t> taken_;
};

/// Features of one listing must be alike in what is known of them, and one unit in the deck cannot
/// stand for two in the file.
void check_sections_agree(const Table& table, const Section& first, const Section& later) {
  for (const auto& [field, columns] : first.columns) {
    const auto refuse = [&, field = field](std::string_view cause) {
      table.fail(later.header.first, 0, fmt::format(fmt::runtime(cause), name(field)));
    };
    if (!later.has(field) && is_numeric(field) && !gives_depth(field) && !is_supplement(field) &&
        field != TallyField::width && field != TallyField::clock) {
      refuse("this header has no {0}, and another has; split the file, or set columns.{0} = false");
    }
    if (later.has(field) && columns[0].unit_is_from_deck &&
        folded(columns[0].header_symbol) != folded(later.columns.at(field)[0].header_symbol)) {
      refuse("the headers give the {0} in different units; split the file, or remove units.{0}");
    }
  }
}

}  // namespace

std::string_view Section::text(const Table& table, std::size_t row, TallyField field) const {
  const auto found = columns.find(field);
  return found == columns.end() ? "" : table.cell(row, found->second.front().index);
}

Indices columns_from_deck(const Node& setting, const Table& table, const Header& header) {
  if (setting.is_boolean() && !setting.boolean()) return {};
  if (setting.is_integer()) {
    return {static_cast<std::size_t>(setting.integer(1, std::ssize(header.cells)) - 1)};
  }
  Indices found = columns_named(header, setting.string());
  if (found.empty()) {
    setting.fail(fmt::format("{} has no column {} in row {}; {}", table.name(),
                             in_quotes(setting.string()), table.row_number(header.first),
                             suggest(setting.string(), header_texts(header))));
  }
  return found;
}

std::filesystem::path table_file(const Node& keys) {
  std::filesystem::path file = keys.at("file").path();
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored))
    keys.at("file").fail(fmt::format("there is no file {}", file.string()));
  return file;
}

FieldUnit unit_from_deck(const Node& setting, TallyField field) {
  if (const auto unit = find_field_unit(setting.string(), field)) return *unit;
  setting.fail(fmt::format("{} is not a unit of {}; expected {}{}", in_quotes(setting.string()),
                           setting.key(), gives_depth(field) ? "%, fraction, " : "",
                           fmt::join(unit_symbols(vocabulary_of(field).dimension), ", ")));
}

std::vector<Section> find_sections(const Table& table, const Node& keys) {
  std::vector<std::string_view> names;
  for (const FieldVocabulary& known : tally_fields()) names.push_back(known.name);
  for (const std::string_view key : {"columns", "units"}) {
    if (const auto settings = keys.find(key)) settings->allow_only(names);
  }

  std::vector<Section> sections(1);
  sections.back().header = header_or_fail(table, keys);
  for (std::size_t row = sections.back().header.end; row < table.size();) {
    const Header& header = sections.back().header;
    const std::size_t repeats = rows_repeating(table, header, row);
    const bool is_whole_repeat = repeats == header.end - header.first;
    auto further = is_whole_repeat ? std::nullopt : find_further_header(table, row, keys);
    if (further && further->end > row + repeats) {
      row = further->end;
      if (!sections.back().rows.empty()) sections.emplace_back();
      sections.back().header = std::move(*further);
    } else if (repeats > 0) {
      row += repeats;
    } else {
      sections.back().rows.push_back(row++);
    }
  }
  if (sections.size() > 1 && sections.back().rows.empty()) sections.pop_back();
  std::set<TallyField> used;
  for (Section& section : sections) {
    ColumnChooser(table, keys, section).choose_all({});
    for (const auto& [field, columns] : section.columns) used.insert(field);
  }
  for (std::size_t i = 0; sections.size() > 1 && i < sections.size(); ++i) {
    ColumnChooser(table, keys, sections[i]).choose_all(used);
  }
  for (const Section& section : sections) {
    check_sections_agree(table, sections.front(), section);
    check_sections_agree(table, section, sections.front());
  }
  return sections;
}

}  // namespace pipebound::io
