#include "io/read/run_keys.hpp"

#include <fmt/core.h>

#include "io/read/deck_keys.hpp"
#include "io/read/physical_sense.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

/// The run's own table, or that in the file which it names.
Node sizing_of(const Node& run) {
  const Node sizing = run.at("sizing");
  if (!sizing.is_string()) return sizing;
  try {
    return Deck::read(sizing.path()).root().at("sizing");
  } catch (const InputError& error) {
    sizing.fail(error.what());
  }
}

}  // namespace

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

}  // namespace pipebound::io
