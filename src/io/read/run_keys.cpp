#include "io/read/run_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evidence/matching/densities.hpp"
#include "io/listing/remarks.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/physical_sense.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

/// The run's own table, or that in the file which it names.
Node sizing_of(const Node& run) {
  Node sizing = run.at("sizing");
  if (!sizing.is_string()) return sizing;
  try {
    return Deck::read(sizing.path()).root().at("sizing");
  } catch (const InputError& error) {
    sizing.fail(error.what());
  }
}

}  // namespace

Node read_growth_settings(const Node& root) {
  check_keys(root, "growth deck");
  Node settings = root.find("growth").value_or(Deck::parse("").root());
  check_keys(settings, "growth (of runs)");
  return settings;
}

double read_run_confidence(const Node& settings) {
  const auto level = settings.find("confidence");
  return level ? level->between(0.5, 0.999) : evidence::GrowthOptions().confidence;
}

std::vector<Node> read_runs(const Node& root, std::size_t fewest) {
  constexpr std::size_t most = 20;
  constexpr double half_a_day = 0.5 / 365.25;
  std::vector<Node> runs = root.at("runs").one_or_many();
  if (runs.size() < fewest || runs.size() > most)
    root.at("runs").fail(fmt::format("give from {} to {} runs", fewest, most));
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (std::size_t other = 0; other < run; ++other) {
      if (std::abs(read_run_time(runs[other]) - read_run_time(runs[run])) < half_a_day)
        runs[run].fail(read_run_name(runs[other], other) + " has the same date");
    }
  }
  return runs;
}

std::string read_run_name(const Node& run, std::size_t place) {
  return run.has("name") ? run.at("name").string() : fmt::format("run {}", place + 1);
}

double read_run_time(const Node& run) {
  if (run.has("date") && run.has("year")) run.at("year").fail_key("give date or year, not both");
  if (const auto year = run.find("year")) return year->between(0, 9999, Dimension::time);
  return 1970 + static_cast<double>(run.at("date").date().time_since_epoch().count()) / 365.25;
}

evidence::ToolRange read_tool_range(const Node& run, Warnings& warnings) {
  using evidence::InspectionTool;
  evidence::ToolRange range;
  const auto read = [&](const std::optional<Node>& node, double InspectionTool::*figure,
                        double least, double most) {
    if (!node) return;
    const Dimension dimension =
        figure == &InspectionTool::slope ? Dimension::none : Dimension::percent;
    for (const Node& end : node->one_or_many()) end.between(least, most, dimension);
    const random::Interval ends = read_interval(*node, dimension);
    range.low.*figure = ends.low;
    range.high.*figure = ends.high;
  };
  const Node sizing = sizing_of(run);
  check_keys(sizing, "runs.sizing");
  read(run.find("detection_scale"), &InspectionTool::detection_scale, 0, 100);
  read(run.find("credible_depth"), &InspectionTool::credible_depth, 0, 100);
  read(sizing.find("intercept"), &InspectionTool::intercept, -50, 100);
  read(sizing.find("slope"), &InspectionTool::slope, evidence::least_sizing_slope, 5);
  read(sizing.at("sd"), &InspectionTool::sizing_sd, 0, 50);
  if (const auto pivot = sizing.find("pivot"))
    range.pivot = pivot->between(0, 100, Dimension::percent);
  range.low.threshold = range.high.threshold =
      run.at("threshold").between(0, 80, Dimension::percent);
  for (const auto& node : {run.find("threshold"), run.find("detection_scale"),
                           run.find("credible_depth"), sizing.find("sd")}) {
    if (node) warn_if_fraction(*node, warnings);
  }
  return range;
}

bool states_bias(const Node& run) { return sizing_of(run).has("intercept"); }

Tally read_run_tally(const Node& run, std::optional<double> wall) {
  Tally tally = read_tally(run, deck_keys("runs"), wall);
  for (pipe::Feature& feature : tally.features) {
    if (feature.relative_depth) continue;
    if (!wall)
      run.at("file").fail("this listing has depths in length units and no wall; set growth.wall");
    feature.relative_depth = *feature.depth / *wall;
  }
  return tally;
}

void warn_of_run_listing(Tally& tally, std::optional<double> wall, double deep,
                         std::string_view deep_key) {
  std::vector<bool> are_deep;
  for (const pipe::Feature& feature : tally.set_aside) {
    const double share =
        feature.relative_depth.value_or(feature.depth.value_or(NAN) / wall.value_or(NAN));
    are_deep.push_back(!(100 * share < deep));
  }
  warn_of_deep_rows(are_deep, fmt::format("past {}", deep_key), tally);

  Remarks remarks;
  for (const pipe::Feature& feature : tally.features) {
    if (tally.fate_of(feature.row).depth_is_class) {
      remarks.warn(
          feature.row,
          "the deep end of a class of depth was used, which can make the rate too low or too high");
    }
    if (wall && feature.wall && std::abs(*feature.wall / *wall - 1) > agreement_tolerance) {
      remarks.warn(feature.row,
                   "growth.wall overrides a different wall in the listing, for the rate in mm");
    }
  }
  remarks.add_to(tally);
}

std::optional<double> median_wall(const std::vector<Tally>& tallies) {
  std::vector<double> walls;
  for (const Tally& tally : tallies) {
    for (const pipe::Feature& feature : tally.features) {
      if (feature.wall) walls.push_back(*feature.wall);
    }
  }
  if (walls.empty()) return std::nullopt;
  return evidence::matching::median_of(std::move(walls));
}

}  // namespace pipebound::io
