#include <fmt/format.h>

#include <algorithm>

#include "io/growth_files.hpp"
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
  options.confidence = read_run_confidence(settings);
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
  tally.in_joints.clear();
}

/// Leaves the features that the analysis uses, each with a relative depth.
Tally read_run_listing(const Node& run, double threshold, std::optional<double> wall,
                       const std::optional<Stretch>& stretch) {
  Tally tally = read_run_tally(run, wall);
  for (const pipe::Feature& feature : tally.features) {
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

void add_run(GrowthDeck& deck, const Node& keys, const std::optional<Stretch>& stretch,
             Warnings& warnings) {
  evidence::InspectionRun run;
  run.name = read_run_name(keys, deck.runs.size());
  run.time = read_run_time(keys);
  run.tool = deck.tools.emplace_back(read_tool_range(keys, warnings)).centre();
  deck.tallies.push_back(read_run_listing(keys, run.tool.threshold, deck.wall, stretch));
  Tally& tally = deck.tallies.back();
  // `growth` has no repair criterion, so its critical depth stands for one.
  warn_of_run_listing(tally, deck.wall, deck.options.critical_depth, "growth.critical_depth");
  warnings.insert(warnings.end(), tally.warnings.begin(), tally.warnings.end());
  for (const pipe::Feature& feature : tally.features) {
    run.depths.push_back(100 * *feature.relative_depth);
    if (feature.distance) run.distances.push_back(*feature.distance);
  }
  deck.runs.push_back(std::move(run));
}

}  // namespace

GrowthDeck read_growth_deck(const Node& root, Warnings& warnings) {
  const Node settings = read_growth_settings(root);
  GrowthDeck deck;
  deck.options = read_growth_options(settings);
  if (const auto wall = settings.find("wall")) deck.wall = read_wall(*wall, warnings);

  for (const Node& run : read_runs(root, 1)) add_run(deck, run, read_stretch(settings), warnings);
  if (!deck.wall) deck.wall = median_wall(deck.tallies);

  const auto [first, last] = std::minmax_element(deck.runs.begin(), deck.runs.end(),
                                                 [](auto& a, auto& b) { return a.time < b.time; });
  const auto years = settings.find("rate_years");
  deck.rate_years = years ? years->between(0.1, 200, Dimension::time) : last->time - first->time;
  return deck;
}

}  // namespace pipebound::io
