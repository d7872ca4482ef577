#include <fmt/format.h>

#include <algorithm>

#include "io/growth_files.hpp"
#include "io/listing/remarks.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/physical_sense.hpp"
#include "io/read/run_keys.hpp"

namespace pipebound::io {
namespace {

struct Stretch {
  double from = 0, to = 0;
};

std::optional<Stretch> read_stretch(const Node& settings) {
  const auto node = settings.find("stretch");
  if (!node) return std::nullopt;
  const std::vector<Node> ends = node->elements();
  if (ends.size() != 2) node->fail("a stretch is [from, to]");
  const Stretch stretch{ends[0].number(Dimension::distance), ends[1].number(Dimension::distance)};
  if (stretch.from >= stretch.to) node->fail("a stretch must end after it starts");
  return stretch;
}

evidence::GrowthOptions read_growth_options(const Node& settings) {
  evidence::GrowthOptions options;
  if (const auto method = settings.find("method")) {
    options.method =
        static_cast<evidence::GrowthMethod>(method->choice(evidence::growth_method_names));
  }
  if (const auto level = settings.find("confidence"))
    options.confidence = level->between(0.5, 0.999);
  if (const auto same = settings.find("same_count")) options.same_count = same->boolean();
  if (const auto depth = settings.find("critical_depth")) {
    options.critical_depth = depth->between(5, 100, Dimension::percent);
  }
  if (const auto years = settings.find("forecast_years")) {
    constexpr std::size_t most_forecasts = 200;
    options.forecast_years.clear();
    for (const Node& year : years->one_or_many()) {
      options.forecast_years.push_back(year.between(0, 200, Dimension::time));
    }
    if (options.forecast_years.size() > most_forecasts)
      years->fail("at most 200 forecasts are made");
  }
  return options;
}

/// Moves the features for which `is_out` holds to the rows that are left out.
template <class Predicate>
void leave_out_features(Tally& tally, std::string_view reason, const Predicate& is_out) {
  for (const pipe::Feature& feature : tally.features) {
    if (is_out(feature)) tally.leave_out(feature.row, reason);
  }
  if (std::erase_if(tally.features, is_out) == 0) return;
  tally.ids.clear();
  tally.joints.clear();
}

/// `growth` has no repair criterion, so its critical depth stands for one.
void warn_of_run_listing(const GrowthDeck& deck, Tally& tally) {
  std::vector<bool> are_deep;
  for (const pipe::Feature& feature : tally.set_aside) {
    const double share =
        feature.relative_depth.value_or(feature.depth.value_or(NAN) / deck.wall.value_or(NAN));
    are_deep.push_back(!(100 * share < deck.options.critical_depth));
  }
  warn_of_deep_rows(are_deep, "past growth.critical_depth", tally);

  Remarks remarks;
  for (const pipe::Feature& feature : tally.features) {
    if (tally.fate_of(feature.row).depth_is_class) {
      remarks.warn(
          feature.row,
          "the deep end of a class of depth was used, which can make the rate too low or too high");
    }
    if (deck.wall && feature.wall &&
        std::abs(*feature.wall / *deck.wall - 1) > agreement_tolerance) {
      remarks.warn(feature.row,
                   "growth.wall overrides a different wall in the listing, for the rate in mm");
    }
  }
  remarks.add_to(tally);
}

/// Leaves the features that the analysis uses, each with a relative depth.
Tally read_run_listing(const Node& run, double threshold, std::optional<double> wall,
                       const std::optional<Stretch>& stretch) {
  Tally tally = read_tally(run, deck_keys("runs"), wall);
  for (pipe::Feature& feature : tally.features) {
    if (!feature.relative_depth && !wall) {
      run.at("file").fail("this listing has depths in length units and no wall; set growth.wall");
    }
    if (!feature.relative_depth) feature.relative_depth = *feature.depth / *wall;
    if (stretch && !feature.distance) {
      run.at("file").fail(
          fmt::format("row {} has no distance to place it in growth.stretch", feature.row));
    }
  }
  leave_out_features(tally, "outside the stretch", [&](const pipe::Feature& feature) {
    return stretch && (feature.distance < stretch->from || feature.distance > stretch->to);
  });
  leave_out_features(tally, "below the threshold", [&](const pipe::Feature& feature) {
    // A class such as "<10" ends at the threshold, and lies below it.
    const double margin = tally.fate_of(feature.row).depth_is_class ? 1e-9 : -1e-9;
    return 100 * *feature.relative_depth < threshold + margin;
  });
  if (tally.features.size() < evidence::fewest_reported_depths) {
    run.at("file").fail(fmt::format("only {} features are left to analyse, and it takes {}",
                                    tally.features.size(), evidence::fewest_reported_depths));
  }
  return tally;
}

std::optional<double> median_wall(const std::vector<Tally>& tallies) {
  std::vector<double> walls;
  for (const Tally& tally : tallies) {
    for (const pipe::Feature& feature : tally.features) {
      if (feature.wall) walls.push_back(*feature.wall);
    }
  }
  if (walls.empty()) return std::nullopt;
  std::nth_element(walls.begin(), walls.begin() + std::ssize(walls) / 2, walls.end());
  return walls[walls.size() / 2];
}

void add_run(GrowthDeck& deck, const Node& keys, const std::optional<Stretch>& stretch,
             Warnings& warnings) {
  evidence::InspectionRun run;
  run.name = read_run_name(keys, deck.runs.size());
  run.time = read_run_time(keys);
  run.tool = deck.tools.emplace_back(read_tool_range(keys, warnings)).centre();
  for (const evidence::InspectionRun& other : deck.runs) {
    constexpr double half_a_day = 0.5 / 365.25;
    if (std::abs(other.time - run.time) < half_a_day) keys.fail(other.name + " has the same date");
  }
  deck.tallies.push_back(read_run_listing(keys, run.tool.threshold, deck.wall, stretch));
  Tally& tally = deck.tallies.back();
  warn_of_run_listing(deck, tally);
  warnings.insert(warnings.end(), tally.warnings.begin(), tally.warnings.end());
  for (const pipe::Feature& feature : tally.features) {
    run.depths.push_back(100 * *feature.relative_depth);
    if (feature.distance) run.distances.push_back(*feature.distance);
  }
  deck.runs.push_back(std::move(run));
}

}  // namespace

GrowthDeck read_growth_deck(const Node& root, Warnings& warnings) {
  check_keys(root, "growth deck");
  const Node settings = root.find("growth").value_or(Deck::parse("").root());
  check_keys(settings, "growth (of runs)");
  GrowthDeck deck;
  deck.options = read_growth_options(settings);
  if (const auto wall = settings.find("wall")) deck.wall = read_wall(*wall, warnings);

  constexpr std::size_t most_runs = 20;
  const std::vector<Node> runs = root.at("runs").one_or_many();
  if (runs.empty() || runs.size() > most_runs) root.at("runs").fail("give from 1 to 20 runs");
  for (const Node& run : runs) add_run(deck, run, read_stretch(settings), warnings);
  if (!deck.wall) deck.wall = median_wall(deck.tallies);

  const auto [first, last] = std::minmax_element(deck.runs.begin(), deck.runs.end(),
                                                 [](auto& a, auto& b) { return a.time < b.time; });
  const auto years = settings.find("rate_years");
  deck.rate_years = years ? years->between(0.1, 200, Dimension::time) : last->time - first->time;
  return deck;
}

}  // namespace pipebound::io
