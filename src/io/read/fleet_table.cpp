#include "io/read/fleet_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <sstream>

#include "io/listing/words/cell_forms.hpp"
#include "io/listing/words/vocabulary.hpp"
#include "pipebound/io/table.hpp"
#include "pipebound/io/tally.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// What a column sets: "name", "deck", "blackout_years", "ignore", or a dotted key of the deck.
struct FleetColumn {
  std::string key;
  std::string unit;
};

bool is_any_unit(std::string_view symbol) {
  using enum Dimension;
  constexpr std::array dimensions{none, length, per_length, pressure, time, rate, temperature};
  return std::any_of(dimensions.begin(), dimensions.end(),
                     [&](Dimension dimension) { return find_unit(symbol, dimension).has_value(); });
}

/// Splits "variables.wall.mean (in)", "... [in]" or "..., in".
FleetColumn split_unit(std::string_view header) {
  if (header.ends_with(')') || header.ends_with(']')) {
    const std::size_t open = header.find_last_of("([");
    const std::string_view inside = trim(header.substr(open + 1, header.size() - open - 2));
    // "techniques[2]" is an element.
    if (open != std::string_view::npos &&
        inside.find_first_not_of("0123456789") != std::string_view::npos) {
      return {std::string(trim(header.substr(0, open))), std::string(inside)};
    }
  }
  const std::size_t comma = header.rfind(',');
  if (comma == std::string_view::npos || !is_any_unit(header.substr(comma + 1)))
    return {std::string(header), ""};
  return {std::string(trim(header.substr(0, comma))), std::string(trim(header.substr(comma + 1)))};
}

/// The key that the deck's [fleet.columns] gives a header, if any.
std::optional<std::string> mapped_key(std::string_view header, const Node& keys) {
  const std::string whole = folded(header);
  const std::string name = folded(split_unit(header).key);
  for (const Node& entry :
       keys.has("columns") ? keys.at("columns").entries() : std::vector<Node>{}) {
    if (folded(entry.key()) == name || folded(entry.key()) == whole) return entry.string();
  }
  return std::nullopt;
}

FleetColumn fleet_column(std::string_view header, const Node& keys) {
  FleetColumn column = split_unit(header);
  std::replace(column.key.begin(), column.key.end(), ' ', '_');
  return {mapped_key(header, keys).value_or(lower_case(column.key)), column.unit};
}

/// The first row with a column of names, so that titles may stand above it.
std::optional<std::size_t> find_fleet_header(const Table& table, const Node& keys) {
  constexpr std::size_t rows_searched = 50;
  for (std::size_t row = 0; row < std::min(table.size(), rows_searched); ++row) {
    for (std::size_t column = 0; column < table.width(row); ++column) {
      if (fleet_column(table.cell(row, column), keys).key == "name") return row;
    }
  }
  return std::nullopt;
}

class FleetRows {
 public:
  FleetRows(const Node& keys, std::filesystem::path file, Table table)
      : file_(std::move(file)),
        table_(std::move(table)),
        numbers_(table_, keys.has("decimal") ? ".,"[keys.at("decimal").choice({".", ","})] : '\0') {
    const auto header = find_fleet_header(table_, keys);
    if (!header)
      table_.fail("no column is headed \"name\"; add one, or map one in [fleet.columns]");
    header_ = *header;
    for (std::size_t i = 0; i < table_.width(header_); ++i) add_column(keys, i);
    first_row_ = header_ + (take_units(header_ + 1) ? 2 : 1);
    if (first_row_ == table_.size()) table_.fail("there are no lines below the header");
    std::vector<std::size_t> lines(end_row() - first_row_);
    std::iota(lines.begin(), lines.end(), first_row_);
    numbers_.settle_by(std::move(lines));
    if (const auto deck = keys.find("template")) template_ = Deck::read(deck->path());
    if (!template_ && cell(header_, "deck").empty()) {
      keys.at("table").fail("a table needs a fleet.template, or a column \"deck\"");
    }
  }

  std::size_t first_row() const { return first_row_; }
  std::size_t end_row() const { return table_.size(); }

  LineEntry entry(std::size_t row) const {
    for (std::size_t i = 0; i < table_.width(row); ++i) {
      if ((i >= columns_.size() || columns_[i].key.empty()) && !table_.cell(row, i).empty()) {
        table_.fail(row, i, "this column has no header");
      }
    }
    check_is_a_line(row);
    return {std::string(cell(row, "name")),
            fmt::format("{}, row {}", table_.name(), table_.row_number(row)),
            blackout(row),
            {}};
  }

  /// The template, or the row's own deck, with each cell that is not empty put in.
  Deck deck(std::size_t row) {
    const std::string_view named = cell(row, "deck");
    if (named.empty() && !template_) table_.fail(row, position("deck"), "this line has no deck");
    Deck deck = named.empty() ? *template_ : Deck::read(path_of(named));
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].key.find('.') == std::string::npos || table_.cell(row, i).empty()) continue;
      const std::string origin = fmt::format("{}, row {}, column {}", table_.name(),
                                             table_.row_number(row), column_letters(i));
      deck = deck.with_text(columns_[i].key, typed_value(row, i), origin);
    }
    return deck;
  }

  /// Names are results, so a wrong code page shows.
  void warn_of_guess(Warnings& warnings) const {
    if (table_.guessed_encoding().empty()) return;
    warnings.push_back(fmt::format(
        "{}: the code page was guessed to be {}; set fleet.encoding if names look wrong",
        table_.name(), table_.guessed_encoding()));
  }

  TextFile source() const {
    ResultTable cells;
    for (std::size_t i = 0; i < columns_.size(); ++i)
      cells.columns.emplace_back(table_.cell(header_, i));
    for (std::size_t row = header_ + 1; row < end_row(); ++row) {
      auto& copied = cells.rows.emplace_back();
      for (std::size_t i = 0; i < columns_.size(); ++i)
        copied.emplace_back(std::string(table_.cell(row, i)));
    }
    return {file_.string(), to_csv(cells)};
  }

 private:
  void add_column(const Node& keys, std::size_t index) {
    FleetColumn column = fleet_column(table_.cell(header_, index), keys);
    const auto plain = {"", "ignore", "name", "deck", "blackout_years"};
    if (column.key.find('.') == std::string::npos &&
        std::find(plain.begin(), plain.end(), column.key) == plain.end()) {
      table_.fail(
          header_, index,
          fmt::format("{} is not name, deck, blackout_years or a deck's key such as "
                      "variables.depth.mean; in [fleet.columns], map it to one or to \"ignore\"",
                      in_quotes(column.key)));
    }
    if (!column.key.empty() && column.key != "ignore" && position(column.key) < columns_.size()) {
      table_.fail(header_, index, "a second column for " + column.key);
    }
    columns_.push_back(std::move(column));
  }

  /// Moves the units of a row below the header into it, if the row holds units and no values.
  bool take_units(std::size_t row) {
    if (row == table_.size()) return false;
    std::vector<std::string> units(columns_.size());
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::string_view text = table_.cell(row, i);
      if (columns_[i].key.find('.') == std::string::npos || says_nothing(text) ||
          text == table_.cell(header_, i))
        continue;
      const FleetColumn bracketed = split_unit(text);
      const std::string_view symbol = bracketed.key.empty() ? bracketed.unit : text;
      if (looks_like_number(symbol) && !is_any_unit(symbol)) return false;
      if (is_any_unit(symbol)) units[i] = symbol;  // Others, such as a currency, convert nothing.
    }
    if (std::all_of(units.begin(), units.end(), [](const auto& unit) { return unit.empty(); }))
      return false;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::string& unit = columns_[i].unit;
      if (!unit.empty() && !units[i].empty() && folded(unit) != folded(units[i])) {
        table_.fail(row, i,
                    fmt::format("the unit {} differs from the header's", in_quotes(units[i])));
      }
      if (unit.empty()) unit = units[i];
    }
    return true;
  }

  /// A note or a total under the table would otherwise be planned as one more line.
  void check_is_a_line(std::size_t row) const {
    const std::string name = lower_case(cell(row, "name"));
    const auto refuse = [&](std::string_view cause) { table_.fail(row, position("name"), cause); };
    if (name.empty()) refuse("this line has no name");
    if (vocabulary().summary.include(words_of(name))) {
      refuse("this row sums up others; remove it, or rename the line");
    }
    if (name == lower_case(table_.cell(header_, position("name")))) {
      refuse("this is a second header; put all the lines under one, in one set of units");
    }
    std::size_t filled = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i) filled += table_.cell(row, i).empty() ? 0 : 1;
    if (filled == 1 && columns_.size() > 1) {
      refuse("this row has only a name; remove it if it is a note, or fill in one more cell");
    }
  }

  /// The number of columns if there is none for `key`.
  std::size_t position(std::string_view key) const {
    return std::find_if(columns_.begin(), columns_.end(),
                        [&](const FleetColumn& column) { return column.key == key; }) -
           columns_.begin();
  }

  std::string_view cell(std::size_t row, std::string_view key) const {
    return position(key) < columns_.size() ? table_.cell(row, position(key)) : "";
  }

  std::filesystem::path path_of(std::string_view cell) const {
    std::string name(cell);
    std::error_code ignored;
    if (!exists(file_.parent_path() / name, ignored))
      std::replace(name.begin(), name.end(), '\\', '/');
    return file_.parent_path() / name;
  }

  planning::Years blackout(std::size_t row) const {
    std::string list(cell(row, "blackout_years"));
    std::replace_if(
        list.begin(), list.end(), [](char c) { return c == ',' || c == ';'; }, ' ');
    std::istringstream words(list);
    planning::Years years;
    for (std::string word; words >> word;) {
      int year = 0;
      const char* const end = word.data() + word.size();
      if (std::from_chars(word.data(), end, year).ptr != end || year < 1 ||
          year > latest_fleet_year) {
        table_.fail(row, position("blackout_years"),
                    in_quotes(word) + " is not a year of the mission; write them as in \"3 7 8\"");
      }
      years.insert(year);
    }
    return years;
  }

  /// The cell as it would be typed in a deck.
  std::string typed_value(std::size_t row, std::size_t index) {
    const auto& [key, unit] = columns_[index];
    const std::string text(table_.cell(row, index));
    const auto quoted = [](const std::string& words) {
      return nlohmann::ordered_json(words).dump(-1, ' ', false,
                                                nlohmann::ordered_json::error_handler_t::replace);
    };
    if (text == uncalculated_formula) {
      table_.fail(row, index,
                  "this formula's result is not stored; open the file in a spreadsheet and save it "
                  "as .xlsx or CSV");
    }
    if (key.ends_with(".file")) return quoted(absolute(path_of(text)).string());
    if (key.ends_with(".sheet") || key.ends_with(".name")) return quoted(text);
    if (const auto number = numbers_.read(row, index)) {
      const std::string_view suffix = number->suffix.empty() ? unit : number->suffix;
      if (suffix.empty()) return fmt::format("{}", number->value);
      return quoted(fmt::format("{} {}", number->value, suffix));
    }
    if (!unit.empty() && text != "tally") {
      table_.fail(row, index, fmt::format("{} is not a number of {}", in_quotes(text), unit));
    }
    const std::string lowered = lower_case(text);
    return lowered == "true" || lowered == "false" ? lowered : text;
  }

  std::filesystem::path file_;
  Table table_;
  NumberReader numbers_;
  std::size_t header_ = 0, first_row_ = 0;
  std::vector<FleetColumn> columns_;
  std::optional<Deck> template_;
};

}  // namespace

FleetTable read_fleet_table(const Node& keys, Warnings& warnings) {
  const std::filesystem::path file = keys.at("table").path();
  std::error_code ignored;
  if (!exists(file, ignored)) keys.at("table").fail("there is no file " + file.string());
  TableOptions options = read_table_options(keys);
  options.is_wanted = [&](const Table& sheet) {
    return find_fleet_header(sheet, keys).has_value();
  };
  options.is_known = [&](std::string_view cell) {
    return mapped_key(cell, keys) || is_any_unit(split_unit(cell).unit) || is_any_unit(cell);
  };
  const auto rows = std::make_shared<FleetRows>(keys, file, read_table(file, options));
  rows->warn_of_guess(warnings);

  FleetTable table{{}, rows->source()};
  for (std::size_t row = rows->first_row(); row < rows->end_row(); ++row) {
    table.lines.push_back(rows->entry(row));
    table.lines.back().deck = [rows, row] { return rows->deck(row); };
  }
  return table;
}

}  // namespace pipebound::io
