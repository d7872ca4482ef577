#include "io/listing/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/listing/words/cell_forms.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

std::optional<Node> column_setting(const Node& keys, std::string_view table,
                                   std::string_view name) {
  const auto settings = keys.find(table);
  return settings ? settings->find(name) : std::nullopt;
}

/// Those with the surest spelling. A whole heading is surer than one of its parts.
std::vector<std::size_t> columns_spelling(const Header& header, const FieldVocabulary& words) {
  std::map<std::pair<bool, int>, std::vector<std::size_t>> by_rank;
  for (std::size_t i = 0; i < header.cells.size(); ++i) {
    const HeaderCell& cell = header.cells[i];
    if (const auto rank =
            spelling_rank({parse_heading(cell.text).words, cell.heading.unit}, words)) {
      by_rank[{false, *rank}].push_back(i);
    } else if (const auto of_part = spelling_rank(cell.heading, words)) {
      by_rank[{true, *of_part}].push_back(i);
    }
  }
  return by_rank.empty() ? std::vector<std::size_t>{} : by_rank.begin()->second;
}

/// Higher for more of the wanted columns, each found once and with its unit.
int header_score(const Header& header, const Node& keys, const std::vector<WantedColumn>& wanted) {
  int score = 0;
  for (const auto& [words, is_required] : wanted) {
    const auto setting = column_setting(keys, "columns", words.name);
    const auto found = setting && setting->is_string() ? columns_named(header, setting->string())
                                                       : columns_spelling(header, words);
    if (found.empty()) continue;
    score += (is_required ? 4 : 1) + (found.size() == 1 ? 1 : 0) +
             (header.cells[found[0]].heading.unit.empty() ? 0 : 1);
  }
  return score;
}

/// The rows of words that read best, with their score.
std::pair<Header, int> best_header(const Table& table, const Node& keys,
                                   const std::vector<WantedColumn>& wanted) {
  const auto given = keys.find("header_row");
  std::pair<Header, int> best{{}, -1};
  // Of equal scores the widest wins, and then the one of fewest rows.
  const auto merit = [](const auto& found) {
    const auto& [header, score] = found;
    return std::tuple(score, header.cells.size(), most_header_rows - (header.end - header.first));
  };
  for (std::size_t first = 0; first < table.size() && (given || first < rows_searched_for_header);
       ++first) {
    if (given && std::cmp_not_equal(table.row_number(first), given->integer())) continue;
    for (std::size_t end = first + 1; end <= std::min(table.size(), first + most_header_rows);
         ++end) {
      if (2 * count_numbers(table, end - 1) >= table.width(end - 1)) break;
      std::pair<Header, int> found{read_header(table, first, end), 0};
      found.second = header_score(found.first, keys, wanted);
      if (best.second < 0 || merit(found) > merit(best)) best = std::move(found);
    }
  }
  return best;
}

Table measured_table(const Node& keys, const std::vector<WantedColumn>& wanted) {
  TableOptions options = read_table_options(keys);
  options.is_wanted = [&](const Table& sheet) {
    const Header header = best_header(sheet, keys, wanted).first;
    return std::all_of(wanted.begin(), wanted.end(), [&](const WantedColumn& column) {
      return !column.is_required || column_setting(keys, "columns", column.words.name) ||
             !columns_spelling(header, column.words).empty();
    });
  };
  options.is_known = [&](std::string_view cell) {
    return std::any_of(wanted.begin(), wanted.end(), [&](const WantedColumn& column) {
      return spelling_rank(parse_heading(cell), column.words).has_value();
    });
  };
  return read_table(table_file(keys), options);
}

}  // namespace

Measurements::Measurements(const Node& keys, std::vector<WantedColumn> wanted)
    : wanted_(std::move(wanted)),
      table_(measured_table(keys, wanted_)),
      header_(best_header(table_, keys, wanted_).first),
      numbers_(table_, decimal_setting(keys)) {
  if (table_.size() == 0) fail("is empty");
  if (header_.cells.empty())
    fail("no row of words was found for a header; add one, or name its row with header_row");
  std::vector<std::string_view> names;
  for (const WantedColumn& column : wanted_) names.push_back(column.words.name);
  for (const std::string_view key : {"columns", "units"}) {
    if (const auto settings = keys.find(key)) settings->allow_only(names);
  }
  for (const WantedColumn& column : wanted_) choose_column(keys, column);
  find_rows();
  numbers_.settle_by(rows_);
  for (const auto& [name, column] : columns_) {
    if (!column_setting(keys, "units", name)) check_is_not_fractions(name);
  }
}

void Measurements::choose_column(const Node& keys, const WantedColumn& wanted) {
  const TallyField field = wanted.words.field;
  const std::string_view name = wanted.words.name;
  const auto setting = column_setting(keys, "columns", name);
  std::vector<std::size_t> found = setting ? columns_from_deck(*setting, table_, header_)
                                           : columns_spelling(header_, wanted.words);
  if (found.empty()) {
    if (!wanted.is_required) return;
    fail(fmt::format(
        "no {0} column was recognised in row {1}; name it with columns.{0} = \"header\": {2}", name,
        table_.row_number(header_.first), suggest(name, header_texts(header_))));
  }
  if (found.size() > 1 && is_numeric(field)) {
    table_.fail(header_.first, found[1],
                fmt::format("{0} is ambiguous: it may be in column {1} or here; choose with "
                            "columns.{0} = \"header\" or the column's number",
                            name, column_letters(found[0])));
  }
  Column column{found[0], field};
  if (is_numeric(field)) {
    const auto unit = column_setting(keys, "units", name);
    column.symbol = unit ? unit->string() : header_.cells[column.index].heading.unit;
    column.unit = unit ? unit_from_deck(*unit, field) : find_field_unit(column.symbol, field);
  }
  columns_.emplace(name, column);
}

void Measurements::find_rows() {
  for (std::size_t row = header_.end; row < table_.size(); ++row) {
    std::size_t first = 0;
    while (table_.cell(row, first).empty()) ++first;
    const std::string_view label = table_.cell(row, first);
    const bool has_no_values =
        std::all_of(columns_.begin(), columns_.end(), [&](const auto& column) {
          return !is_numeric(column.second.field) || table_.cell(row, column.second.index).empty();
        });
    const bool is_remark = table_.width(row) == 1 && count_numbers(table_, row) == 0;
    const std::size_t repeats = rows_repeating(table_, header_, row);
    if (repeats > 0 || has_no_values || is_remark ||
        vocabulary().summary.include(words_of(label))) {
      left_out_.push_back(row);
      row += std::max<std::size_t>(repeats, 1) - 1;
      continue;
    }
    const std::size_t fields = std::max(table_.fields(header_.first), header_.cells.size());
    if (table_.separator() != '\0' && table_.width(row) > fields) {
      table_.fail(
          row, fields,
          fmt::format(
              "this row has more fields than the header; put a value that holds \"{}\" in quotes",
              table_.separator()));
    }
    rows_.push_back(row);
  }
}

void Measurements::check_is_not_fractions(std::string_view name) {
  const Column& column = columns_.at(name);
  if (!column.unit || !column.unit->is_relative || column.unit->unit.scale == 1) return;
  double largest = 0;
  for (const std::size_t row : rows_) {
    const auto number = numbers_.read(row, column.index);
    if (number && number->suffix.empty()) largest = std::max(largest, number->value);
  }
  if (largest == 0 || largest > 1) return;
  table_.fail(
      header_.first, column.index,
      fmt::format("{} is ambiguous: no value is above 1; set units.{} = \"%\" or \"fraction\"",
                  in_quotes(header(name)), name));
}

const std::string& Measurements::header(std::string_view name) const {
  return header_.cells[columns_.at(name).index].text;
}

std::string_view Measurements::text(std::size_t i, std::string_view name) const {
  return has(name) ? table_.cell(rows_[i], columns_.at(name).index) : "";
}

Reading Measurements::number(std::size_t i, std::string_view name) {
  const Column& column = columns_.at(name);
  if (says_nothing(text(i, name))) fail(i, name, "is missing");
  const auto read = numbers_.read(rows_[i], column.index);
  if (read && read->suffix.empty() && !column.unit) {
    table_.fail(
        header_.first, column.index,
        fmt::format("the unit of {} is not known; give it in the deck, as in units.{} = \"{}\"",
                    in_quotes(header(name)), name,
                    unit_symbols(vocabulary_of(column.field).dimension)[0]));
  }
  const auto unit = !read                  ? std::nullopt
                    : read->suffix.empty() ? column.unit
                                           : find_field_unit(read->suffix, column.field);
  if (!unit) fail(i, name, "is not a number with a unit that fits");
  return {unit->unit.convert(read->value), read->value, unit->is_relative};
}

double Measurements::depth(std::size_t i, std::string_view name, double wall, double deepest) {
  const Reading read = number(i, name);
  const double share = read.is_relative ? read.value : read.value / wall;
  if (share < 0) fail(i, name, "is negative");
  if (share > deepest + 1e-9) fail(i, name, "is beyond the wall; check the units");
  return read.is_relative ? share * wall : read.value;
}

Tally Measurements::reading() const {
  Tally tally;
  tally.source = table_.name();
  tally.format = table_.format();
  tally.header_row = table_.row_number(header_.first);
  tally.rows = rows_.size() + left_out_.size();
  for (const WantedColumn& wanted : wanted_) {
    const std::string_view name = wanted.words.name;
    if (!has(name)) continue;
    const Column& column = columns_.at(name);
    tally.columns.push_back(
        {std::string(name), column_letters(column.index), header(name), column.symbol});
  }
  if (!left_out_.empty())
    tally.left_out.push_back({"no measurement", left_out_.size(), table_.row_number(left_out_[0])});
  tally.features.resize(rows_.size());
  return tally;
}

void Measurements::fail(std::size_t i, std::string_view name, std::string_view cause) const {
  table_.fail(
      rows_[i], columns_.at(name).index,
      fmt::format("{} under {} {}", in_quotes(text(i, name)), in_quotes(header(name)), cause));
}

}  // namespace pipebound::io
