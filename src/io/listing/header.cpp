#include "io/listing/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/listing/words/cell_forms.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// Some forms number their columns 1, 2, 3 … below the header.
bool numbers_the_columns(const Table& table, std::size_t row) {
  constexpr std::size_t fewest = 4;
  for (std::size_t column = 0; column < table.width(row); ++column) {
    if (table.cell(row, column) != std::to_string(column + 1)) return false;
  }
  return table.width(row) >= fewest;
}

/// A cell merged over several columns is stored in the first. So a blank cell takes the name of the
/// group to its left, as far as the row below goes on dividing that group.
std::string_view group_name(const Table& table, std::size_t row, std::size_t column) {
  const auto is_divided = [&](std::size_t at) {
    return !table.cell(row + 1, at).empty() && table.cell(row + 1, at) != table.cell(row, at);
  };
  while (column > 0 && table.cell(row, column).empty() && is_divided(column) &&
         is_divided(column - 1)) {
    --column;
  }
  return table.cell(row, column);
}

bool names_a_size(const Heading& heading) {
  using enum TallyField;
  return spelling_rank(heading, depth) || spelling_rank(heading, length) ||
         spelling_rank(heading, width);
}

/// The whole heading if it spells a field. Otherwise one part may, as "Length" does under
/// "Dimensions", unless another part changes its meaning, as "Joint" would.
void read_parts(const std::string& unit, HeaderCell& cell) {
  std::vector<Heading> parts;
  Heading whole{" ", ""};
  for (const std::string& part : cell.parts) {
    const Heading& heading = parts.emplace_back(parse_heading(part));
    whole.words += heading.words.empty() ? "? " : heading.words.substr(1);
    if (!heading.unit.empty()) whole.unit = heading.unit;
  }
  if (!unit.empty()) whole.unit = unit;
  cell.heading = whole;
  if (names_a_field(whole)) return;

  if (const std::size_t slash = cell.text.find('/'); slash != std::string::npos) {
    // "Event / comment" is an event, whereas "Depth / height" is that of a dent.
    for (const std::string& side : {cell.text.substr(0, slash), cell.text.substr(slash + 1)}) {
      if (spelling_rank(parse_heading(side), TallyField::event)) cell.heading = parse_heading(side);
    }
  }
  for (std::size_t i = 0; parts.size() > 1 && i < parts.size(); ++i) {
    const auto changes_meaning = [&](const Heading& other) {
      return &other != &parts[i] && vocabulary().other_meaning.occur_in(other.words);
    };
    if (names_a_size(parts[i]) && std::any_of(parts.begin(), parts.end(), changes_meaning)) {
      cell.is_other_size = true;
      continue;
    }
    for (const Heading& alone : {parts[i], Heading{parts[i].words, whole.unit}}) {
      if (!names_a_field(alone) || (!unit.empty() && alone.unit != unit)) continue;
      cell.heading = alone;
      cell.is_partial = true;
    }
  }
}

std::vector<std::size_t> candidates(const Header& header, const Node& keys, TallyField field) {
  const auto setting = field_setting(keys, "columns", field);
  if (setting && setting->is_string()) {
    if (auto named = columns_named(header, setting->string()); !named.empty()) return named;
  }
  const auto groups = columns_spelt(header, field);
  return groups.empty() ? std::vector<std::size_t>{} : groups.front();
}

/// How well some rows read as a header.
struct HeaderReading {
  HeaderReading(const Header& header, const Node& keys) {
    for (const FieldVocabulary& known : tally_fields()) {
      const std::vector<std::size_t> found = candidates(header, keys, known.field);
      if (found.empty()) continue;
      const bool has_unit = !header.cells[found.front()].heading.unit.empty();
      fields.insert(gives_depth(known.field) ? TallyField::depth : known.field);
      with_units += has_unit ? 1 : 0;
      score += 2 + (has_unit ? 1 : 0) + (found.size() == 1 ? 1 : 0);
    }
  }

  /// "Metal loss" and "OD" stand in rows of data too, but those have numbers and no units.
  bool is_header(std::size_t numbers) const {
    return fields.contains(TallyField::depth) && (numbers == 0 || numbers < with_units);
  }

  bool has_sizes_of(const HeaderReading& other) const {
    return std::all_of(other.fields.begin(), other.fields.end(), [&](TallyField field) {
      return fields.contains(field) || (field != TallyField::length && field != TallyField::wall &&
                                        field != TallyField::event);
    });
  }

  std::set<TallyField> fields;
  std::size_t with_units = 0, score = 0;
};

/// Whether a row gives units, or names the columns that a cell above it spans.
bool completes_row_above(const Table& table, std::size_t row) {
  for (std::size_t column = 0; column < table.width(row); ++column) {
    const std::string_view text = table.cell(row, column);
    if (text.empty()) continue;
    if (!unit_alone(text).empty()) return true;
    const std::string_view group = group_name(table, row - 1, column);
    if (column > 0 && !group.empty() && group == group_name(table, row - 1, column - 1))
      return true;
  }
  return false;
}

bool is_title(const Table& table, std::size_t row) { return table.width(row) == 1; }

}  // namespace

Header read_header(const Table& table, std::size_t first, std::size_t end) {
  Header header{first, end, {}};
  for (std::size_t row = first; row < end; ++row) {
    header.cells.resize(std::max(header.cells.size(), table.width(row)));
  }
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    HeaderCell& cell = header.cells[column];
    std::string unit;
    for (std::size_t row = first; row < end; ++row) {
      const auto text = row + 1 < end ? group_name(table, row, column) : table.cell(row, column);
      if (const std::string alone = row > first ? unit_alone(text) : ""; !alone.empty()) {
        unit = alone;
      } else if (!text.empty() && (cell.parts.empty() || cell.parts.back() != text)) {
        cell.parts.emplace_back(text);
      }
    }
    cell.text = fmt::format("{}", fmt::join(cell.parts, " "));
    read_parts(unit, cell);
  }
  return header;
}

std::vector<std::string_view> header_texts(const Header& header) {
  std::vector<std::string_view> texts;
  for (const HeaderCell& cell : header.cells) {
    if (!cell.text.empty()) texts.push_back(cell.text);
  }
  return texts;
}

std::size_t rows_repeating(const Table& table, const Header& header, std::size_t row) {
  const auto is_same = [&](std::size_t a, std::size_t b) {
    for (std::size_t column = 0; column < std::max(table.width(a), table.width(b)); ++column) {
      if (table.cell(a, column) != table.cell(b, column)) return false;
    }
    return true;
  };
  std::size_t count = 0;
  while (header.first + count < header.end && row + count < table.size() &&
         is_same(header.first + count, row + count)) {
    ++count;
  }
  return count;
}

std::size_t count_numbers(const Table& table, std::size_t row, std::size_t enough) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < table.width(row) && count < enough; ++column) {
    count += looks_like_number(table.cell(row, column)) ? 1 : 0;
  }
  return count;
}

std::optional<Node> field_setting(const Node& keys, std::string_view table, TallyField field) {
  const auto settings = keys.find(table);
  return settings ? settings->find(name(field)) : std::nullopt;
}

std::vector<std::size_t> columns_named(const Header& header, const std::string& wanted) {
  const auto compact = [](std::string_view text) {
    std::string plain = folded(text);
    std::erase_if(plain, [](unsigned char c) { return c <= ' '; });
    return plain;
  };
  const Heading heading = parse_heading(wanted);
  const std::string key = heading.unit.empty() ? key_of(heading.words) : "";
  std::map<int, std::vector<std::size_t>> by_closeness;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    const HeaderCell& cell = header.cells[i];
    const auto is_wanted = [&](const std::string& text) {
      return compact(text) == compact(wanted);
    };
    const auto has_key = [&](const std::string& text) {
      return !key.empty() && key_of(parse_heading(text).words) == key;
    };
    if (cell.parts.empty()) continue;
    if (is_wanted(cell.text)) by_closeness[0].push_back(i);
    if (has_key(cell.text)) by_closeness[1].push_back(i);
    if (std::any_of(cell.parts.begin(), cell.parts.end(), is_wanted)) by_closeness[2].push_back(i);
    if (std::any_of(cell.parts.begin(), cell.parts.end(), has_key)) by_closeness[3].push_back(i);
  }
  return by_closeness.empty() ? std::vector<std::size_t>{} : by_closeness.begin()->second;
}

std::vector<std::vector<std::size_t>> columns_spelt(const Header& header, TallyField field) {
  std::map<std::pair<int, bool>, std::vector<std::size_t>> by_rank;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    const HeaderCell& cell = header.cells[i];
    const auto rank = spelling_rank(cell.heading, field);
    if (rank) by_rank[{*rank, cell.is_partial}].push_back(i);
  }
  std::vector<std::vector<std::size_t>> groups;
  for (auto& [rank, columns] : by_rank) groups.push_back(std::move(columns));
  return groups;
}

Header header_at(const Table& table, std::size_t row, const Node& keys) {
  Header header = read_header(table, row, row + 1);
  while (header.end < std::min(table.size(), row + most_header_rows) &&
         count_numbers(table, header.end, 1) == 0) {
    Header taller = read_header(table, row, header.end + 1);
    if (!completes_row_above(table, header.end) &&
        (is_title(table, row) ||
         HeaderReading(taller, keys).score <= HeaderReading(header, keys).score)) {
      break;
    }
    header = std::move(taller);
  }
  if (header.end < table.size() && numbers_the_columns(table, header.end)) ++header.end;
  return header;
}

std::optional<Header> find_header(const Table& table, const Node& keys) {
  if (const auto given = keys.find("header_row")) {
    const auto number = static_cast<std::size_t>(given->integer(1, table_limits::rows));
    for (std::size_t row = 0; row < table.size(); ++row) {
      if (table.row_number(row) == number) return header_at(table, row, keys);
    }
    return std::nullopt;
  }
  std::vector<std::pair<Header, HeaderReading>> found;
  for (std::size_t row = 0; row < std::min(table.size(), rows_searched_for_header); ++row) {
    const std::size_t numbers = count_numbers(table, row);
    if (2 * numbers > table.width(row)) continue;
    Header header = header_at(table, row, keys);
    const HeaderReading reading(header, keys);
    if (!reading.is_header(numbers)) continue;
    if (!found.empty() && row < found.back().first.end) {
      // Of two ways to read the same rows, the taller stands only if its first row adds something.
      const auto& [taller, its_reading] = found.back();
      const bool rules_out = !is_title(table, taller.first) &&
                             std::any_of(taller.cells.begin(), taller.cells.end(),
                                         [](const HeaderCell& cell) { return cell.is_other_size; });
      if (rules_out || reading.score < its_reading.score) continue;
      found.pop_back();
    }
    found.emplace_back(std::move(header), reading);
  }
  if (found.empty()) return std::nullopt;
  const auto best = std::max_element(found.begin(), found.end(), [](const auto& a, const auto& b) {
    return a.second.score < b.second.score;
  });
  // An earlier header with the same sizes starts the listing, and the best is a further one.
  return std::find_if(found.begin(), best,
                      [&](const auto& earlier) {
                        return earlier.second.fields.size() > 1 &&
                               earlier.second.has_sizes_of(best->second);
                      })
      ->first;
}

std::optional<Header> find_further_header(const Table& table, std::size_t row, const Node& keys) {
  if (count_numbers(table, row, 1) > 0) return std::nullopt;
  Header header = header_at(table, row, keys);
  const HeaderReading reading(header, keys);
  return reading.is_header(0) && reading.with_units > 0 ? std::optional(header) : std::nullopt;
}

}  // namespace pipebound::io
