#include "io/fleet_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <sstream>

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

/// Splits "variables.wall.mean (in)" or "... [in]", and applies the deck's [fleet.columns].
FleetColumn fleet_column(std::string_view header, const Node& keys) {
  FleetColumn column{std::string(header), ""};
  const std::size_t open = header.ends_with(')') ? header.rfind('(') : header.rfind(" [");
  if (open != std::string_view::npos && (header.ends_with(')') || header.ends_with(']'))) {
    const std::size_t start = header.find_first_of("([", open) + 1;
    column = {std::string(trim(header.substr(0, open))),
              std::string(trim(header.substr(start, header.size() - 1 - start)))};
  }
  column.key = lower_case(column.key);
  if (const auto columns = keys.find("columns")) {
    for (const Node& entry : columns->entries()) {
      const std::string named = lower_case(entry.key());
      if (named == column.key || named == lower_case(header)) return {entry.string(), column.unit};
    }
  }
  std::replace(column.key.begin(), column.key.end(), ' ', '_');
  return column;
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
    if (header_ + 1 == table_.size()) table_.fail("there are no lines below the header");
    for (std::size_t i = 0; i < table_.width(header_); ++i) add_column(keys, i);
    if (const auto deck = keys.find("template")) template_ = Deck::read(deck->path());
    if (!template_ && cell(header_, "deck").empty()) {
      keys.at("table").fail("a table needs a fleet.template, or a column \"deck\"");
    }
  }

  std::size_t first_row() const { return header_ + 1; }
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
    const std::string_view own = cell(row, "deck");
    if (own.empty() && !template_) table_.fail(row, position("deck"), "this line has no deck");
    Deck deck = own.empty() ? *template_ : Deck::read(path_of(own));
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].key.find('.') == std::string::npos || table_.cell(row, i).empty()) continue;
      const std::string origin = fmt::format("{}, row {}, column {}", table_.name(),
                                             table_.row_number(row), column_letters(i));
      deck = deck.with_text(columns_[i].key, typed_value(row, i), origin);
    }
    return deck;
  }

  TextFile source() const {
    ResultTable cells;
    for (std::size_t i = 0; i < columns_.size(); ++i)
      cells.columns.emplace_back(table_.cell(header_, i));
    for (std::size_t row = first_row(); row < end_row(); ++row) {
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

  /// A note or a total under the table would otherwise be planned as one more line.
  void check_is_a_line(std::size_t row) const {
    const std::string name = lower_case(cell(row, "name"));
    const auto refuse = [&](std::string_view cause) { table_.fail(row, position("name"), cause); };
    if (name.empty()) refuse("this line has no name");
    for (const std::string word :
         {"total", "totals", "subtotal", "grand total", "sum", "average"}) {
      if (name == word || name == word + ':') refuse("this row sums up others; remove it");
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
  std::size_t header_ = 0;
  std::vector<FleetColumn> columns_;
  std::optional<Deck> template_;
};

}  // namespace

FleetTable read_fleet_table(const Node& keys) {
  const std::filesystem::path file = keys.at("table").path();
  std::error_code ignored;
  if (!exists(file, ignored)) keys.at("table").fail("there is no file " + file.string());
  TableOptions options = read_table_options(keys);
  options.is_wanted = [&](const Table& sheet) {
    return find_fleet_header(sheet, keys).has_value();
  };
  const auto rows = std::make_shared<FleetRows>(keys, file, read_table(file, options));

  FleetTable table{{}, rows->source()};
  for (std::size_t row = rows->first_row(); row < rows->end_row(); ++row) {
    table.lines.push_back(rows->entry(row));
    table.lines.back().deck = [rows, row] { return rows->deck(row); };
  }
  return table;
}

}  // namespace pipebound::io
