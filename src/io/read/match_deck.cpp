#include <fmt/core.h>

#include <numeric>
#include <set>

#include "io/listing/survey.hpp"
#include "io/match_files.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/physical_sense.hpp"
#include "io/read/run_keys.hpp"

namespace pipebound::io {
namespace {

/// Reads `match.pin` and `match.forbid`. Each entry has a row for each run, in the deck's order.
class NamedRows {
 public:
  explicit NamedRows(const MatchDeck& deck) : deck_(deck) {
    for (const matching::Survey& survey : deck.surveys) by_row_.push_back(anomalies_by_row(survey));
  }

  std::vector<matching::NamedPair> pinned(const Node& list) {
    std::vector<matching::NamedPair> pairs;
    for (const Node& entry : list.elements()) {
      const Sightings named = read_entry(entry);
      for (const Sighting& sighting : named) {
        if (!pins_.emplace(sighting, pairs.size()).second)
          entry.fail(
              "one of these rows is pinned twice; put all the rows of a defect in one entry");
      }
      add_pairs(named, pairs);
    }
    return pairs;
  }

  /// After the pins.
  std::vector<matching::NamedPair> forbidden(const Node& list) const {
    std::vector<matching::NamedPair> pairs;
    for (const Node& entry : list.elements()) {
      const Sightings named = read_entry(entry);
      std::set<std::size_t> pins;
      for (const Sighting& sighting : named) {
        if (const auto pin = pins_.find(sighting);
            pin != pins_.end() && !pins.insert(pin->second).second)
          entry.fail("these rows are both pinned and forbidden");
      }
      add_pairs(named, pairs);
    }
    return pairs;
  }

 private:
  /// A survey, and an anomaly of it.
  using Sighting = std::pair<std::size_t, int>;
  using Sightings = std::set<Sighting>;

  Sightings read_entry(const Node& entry) const {
    const std::size_t runs = deck_.surveys.size();
    if (!entry.is_array() || entry.elements().size() != runs) {
      entry.fail(
          fmt::format("each entry is a list of {} rows, one for each run in the deck's order, "
                      "with 0 for a run that it leaves out",
                      runs));
    }
    const std::vector<Node> rows = entry.elements();
    Sightings named;
    for (std::size_t k = 0; k < runs; ++k) {
      const auto row = static_cast<std::size_t>(rows[k].integer(0, table_limits::rows));
      const std::size_t run = deck_.in_deck_order[k];
      if (row == 0) continue;
      const int anomaly = row < by_row_[run].size() ? by_row_[run][row] : matching::none;
      if (anomaly == matching::none || !deck_.surveys[run].anomalies[anomaly].grows)
        rows[k].fail(fmt::format("row {} of {} is not corrosion that is used", row,
                                 deck_.tallies[run].source));
      named.emplace(run, anomaly);
    }
    if (named.size() < 2) entry.fail("name rows of two runs at least");
    return named;
  }

  static void add_pairs(const Sightings& named, std::vector<matching::NamedPair>& pairs) {
    for (auto earlier = named.begin(); earlier != named.end(); ++earlier) {
      for (auto later = std::next(earlier); later != named.end(); ++later)
        pairs.push_back({earlier->first, later->first, {earlier->second, later->second}});
    }
  }

  const MatchDeck& deck_;
  std::vector<std::vector<int>> by_row_;
  std::map<Sighting, std::size_t> pins_;  ///< Those of one entry have the same number.
};

void read_surveys(const std::vector<Node>& runs, MatchDeck& deck, Warnings& warnings) {
  std::vector<std::size_t> by_time(runs.size());
  std::iota(by_time.begin(), by_time.end(), 0);
  std::sort(by_time.begin(), by_time.end(), [&](std::size_t a, std::size_t b) {
    return read_run_time(runs[a]) < read_run_time(runs[b]);
  });
  deck.in_deck_order.resize(runs.size());
  for (const std::size_t place : by_time) {
    const Node& run = runs[place];
    deck.in_deck_order[place] = deck.surveys.size();
    matching::Survey& survey = deck.surveys.emplace_back();
    survey.name = read_run_name(run, place);
    survey.time = read_run_time(run);
    survey.tool = read_tool_range(run, warnings);
    survey.states_bias = states_bias(run);
    Tally& tally = deck.tallies.emplace_back(read_run_tally(run, deck.stated_wall));
    warn_of_run_listing(tally, deck.stated_wall, deck.options.deep, "match.deep");
    warnings.insert(warnings.end(), tally.warnings.begin(), tally.warnings.end());
  }

  std::optional<JointStarts> starts;
  if (!std::all_of(deck.tallies.begin(), deck.tallies.end(), has_distances)) {
    starts.emplace(deck.tallies);
    deck.options.by_weld_numbers = true;
    warnings.emplace_back(
        "a run has no distances, so the runs were aligned by their joint numbers, which could not "
        "be "
        "checked. The distances in the results are only sums of the listed joints");
  }
  for (std::size_t run = 0; run < runs.size(); ++run)
    fill_survey(deck.tallies[run], deck.stated_wall, starts, deck.surveys[run]);
}

}  // namespace

MatchDeck read_match_deck(const Node& root, Warnings& warnings) {
  const Node growth = read_growth_settings(root);
  const Node settings = root.find("match").value_or(Deck::parse("").root());
  check_keys(settings, "match");
  if (const auto stretch = growth.find("stretch"))
    warnings.push_back(stretch->place() +
                       ": match compares whole runs, and does not follow growth.stretch");

  MatchDeck deck;
  deck.options.rate.confidence = read_run_confidence(growth);
  if (const auto wall = growth.find("wall")) deck.stated_wall = read_wall(*wall, warnings);
  if (const auto deep = settings.find("deep"))
    deck.options.deep = deep->between(5, 100, Dimension::percent);
  if (const auto bias = settings.find("unknown_bias")) {
    deck.options.rate.unknown_bias = bias->between(0, 50, Dimension::percent);
    warn_if_fraction(*bias, warnings);
  }
  read_surveys(read_runs(root, 2), deck, warnings);
  deck.wall = deck.stated_wall ? deck.stated_wall : median_wall(deck.tallies);

  NamedRows named(deck);
  if (const auto pins = settings.find("pin")) deck.options.pinned = named.pinned(*pins);
  if (const auto apart = settings.find("forbid")) deck.options.forbidden = named.forbidden(*apart);
  return deck;
}

}  // namespace pipebound::io
