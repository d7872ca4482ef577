#include "pipebound/io/fleet_deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/read/deck_keys.hpp"
#include "io/read/fleet_table.hpp"
#include "pipebound/io/study_deck.hpp"
#include "pipebound/io/text.hpp"
#include "pipebound/random/key.hpp"

namespace pipebound::io {
namespace {

constexpr std::size_t most_faults_shown = 10;

planning::Years read_blackout(const Node& table, int last_year) {
  planning::Years years;
  if (const auto list = table.find("blackout_years")) {
    for (const Node& year : list->one_or_many()) {
      if (year.integer() > last_year)
        year.fail("years count from 1, and no mission lasts this long");
      years.insert(static_cast<int>(year.integer(1, last_year)));
    }
  }
  return years;
}

LineEntry read_line_entry(const Node& line) {
  check_keys(line, "lines");
  const std::filesystem::path file = line.at("deck").path();
  const std::string name = line.has("name") ? line.at("name").string() : file.stem().string();
  if (trim(name).empty()) line.at("name").fail("the name is empty");
  return {name, line.at("deck").place(), read_blackout(line, latest_fleet_year),
          [file] { return Deck::read(file); }};
}

void read_fleet_settings(const Node& node, planning::Fleet& fleet) {
  check_keys(node, "fleet");
  for (const char* key : {"template", "columns", "sheet", "encoding", "separator", "decimal"}) {
    if (node.has(key) && !node.has("table")) node.at(key).fail_key("this needs a fleet.table");
  }
  if (const auto value = node.find("stagger")) fleet.stagger = value->boolean();
  if (const auto value = node.find("stagger_years")) {
    fleet.stagger_years = static_cast<int>(value->integer(0, 50));
  }
  if (const auto value = node.find("cycle_years")) {
    fleet.cycle_years = value->between(1, latest_fleet_year, Dimension::time);
  }
  if (const auto value = node.find("gap")) fleet.gap = value->fraction();
  if (const auto value = node.find("max_nodes")) {
    fleet.max_nodes = static_cast<int>(value->integer(1, 1'000'000'000));
  }
}

/// One value for every year, or a list from year 1 whose last value holds for the years after it.
std::vector<Node> value_by_year(const Node& budget, std::string_view key, std::size_t years) {
  if (!budget.has(key)) return {};
  std::vector<Node> values = budget.at(key).one_or_many();
  if (values.empty()) budget.at(key).fail("give a number, or a list of one for each year");
  values.resize(years, Node(values.back()));
  return values;
}

void read_budget(const Node& budget, planning::Fleet& fleet) {
  const std::size_t years = fleet.years.size();
  std::size_t year = 0;
  for (const Node& value : value_by_year(budget, "inspections_per_year", years)) {
    fleet.years[year++].inspections = static_cast<int>(value.integer(0, 1'000'000'000));
  }
  year = 0;
  for (const Node& value : value_by_year(budget, "spend_per_year", years)) {
    fleet.years[year++].spend = value.non_negative();
  }
  if (const auto value = budget.find("spend_includes_repairs")) {
    fleet.spend_includes_repairs = value->boolean();
  }
  const planning::Years blackout = read_blackout(budget, static_cast<int>(years));
  for (planning::FleetLine& line : fleet.lines)
    line.blackout.insert(blackout.begin(), blackout.end());
}

/// Reads all lines before it complains, so that one run names every bad one.
class LineReader {
 public:
  LineReader(FleetDeck& read, std::uint64_t seed, std::vector<ResultTable>& tables)
      : read_(read), seed_(seed), tables_(tables) {}

  void add(const LineEntry& entry) {
    try {
      read_.fleet.lines.push_back(line_of(entry));
    } catch (const InputError& error) {
      ++bad_lines_;
      if (causes_.size() < most_faults_shown && causes_.insert(error.what()).second) {
        faults_ += fmt::format("\n{} ({}):\n{}", in_quotes(entry.name), entry.place, error.what());
      }
    }
  }

  void throw_faults(const std::string& deck_name) const {
    if (bad_lines_ == 0) return;
    throw InputError(fmt::format("{}: {} of the fleet's lines {} bad{}{}", deck_name, bad_lines_,
                                 bad_lines_ == 1 ? "is" : "are",
                                 bad_lines_ > causes_.size() ? ", among them:" : ":", faults_));
  }

  /// What several lines share, such as a slip in their template, is said once.
  void add_warnings(Warnings& warnings) const {
    for (const std::string& warning : warnings_) {
      const std::vector<std::string>& lines = warned_lines_.at(warning);
      warnings.push_back(fmt::format(
          "line {}{}: {}", in_quotes(lines.front()),
          lines.size() > 1 ? fmt::format(" and {} more", lines.size() - 1) : "", warning));
    }
  }

 private:
  planning::Study study_of(const std::string& name, const Deck& deck) {
    Warnings warnings;
    StudyDeck read = read_study(deck, Purpose::plan, warnings);
    for (const std::string& warning : warnings) {
      if (!warned_lines_.contains(warning)) warnings_.push_back(warning);
      warned_lines_[warning].push_back(name);
    }
    if (read.tally) {
      // A fleet has millions of rows, and most are simply used.
      std::erase_if(read.tally->fates, [](const Tally::Row& row) {
        return row.left_out_as.empty() && !row.outside_codes;
      });
      add_fates(*read.tally, name, tables_);
    }
    return std::move(read.study);
  }

  planning::FleetLine line_of(const LineEntry& entry) {
    if (const auto [first, fresh] = places_.emplace(entry.name, entry.place); !fresh) {
      throw InputError("this is also the name of the line at " + first->second);
    }
    const Deck deck = entry.deck();
    if (const auto sweep = deck.root().find("sweep"))
      sweep->fail_key("a fleet's line cannot have a sweep");
    planning::FleetLine line{entry.name, study_of(entry.name, deck), entry.blackout};
    line.study.seed = random::Key(seed_).with(read_.fleet.lines.size()).bits();
    for (const DeckSource& source : deck.sources()) {
      if (recorded_.insert(source.name).second) read_.sources.push_back({source.name, source.text});
    }
    return line;
  }

  FleetDeck& read_;
  std::uint64_t seed_;
  std::vector<ResultTable>& tables_;
  Warnings warnings_;
  std::map<std::string, std::vector<std::string>> warned_lines_;
  std::map<std::string, std::string> places_;
  std::set<std::string> recorded_, causes_;
  std::size_t bad_lines_ = 0;
  std::string faults_;
};

}  // namespace

FleetDeck read_fleet(const Deck& deck, std::uint64_t seed) {
  Warnings unheard;
  std::vector<ResultTable> unwritten;
  return read_fleet(deck, seed, unheard, unwritten);
}

FleetDeck read_fleet(const Deck& deck, std::uint64_t seed, Warnings& warnings,
                     std::vector<ResultTable>& tables) {
  const Node root = deck.root();
  check_keys(root, "fleet deck");
  const auto settings = root.find("fleet");
  const auto budget = root.find("budget");
  if (budget) {
    check_keys(*budget, "budget");
  }

  FleetDeck read{{}, sources_of(deck)};
  std::vector<LineEntry> entries;
  if (settings) read_fleet_settings(*settings, read.fleet);
  if (const auto lines = root.find("lines")) {
    for (const Node& line : lines->elements()) entries.push_back(read_line_entry(line));
  }
  if (settings && settings->has("table")) {
    const FleetTable table = read_fleet_table(*settings, warnings);
    entries.insert(entries.end(), table.lines.begin(), table.lines.end());
    read.sources.push_back(table.source);
  }
  const std::string& name = deck.sources().front().name;
  if (entries.empty()) throw InputError(name + ": a fleet needs [[lines]] or a fleet.table");

  LineReader reader(read, seed, tables);
  for (const LineEntry& entry : entries) reader.add(entry);
  reader.throw_faults(name);
  reader.add_warnings(warnings);

  int years = 0;
  for (const auto& line : read.fleet.lines)
    years = std::max(years, planning::year_of(line.study.years));
  read.fleet.years.resize(years);
  if (budget) read_budget(*budget, read.fleet);
  return read;
}

}  // namespace pipebound::io
