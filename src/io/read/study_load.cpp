// How the pressure acts over time, and whether the pipe could be in service at time 0.
#include <fmt/core.h>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"
#include "planning/estimate/start_of_mission.hpp"

namespace pipebound::io {
namespace {

/// Less of a failure probability at time 0 is seldom most of the answer, and less of a chance to
/// have survived says that the deck is not true of the pipe.
constexpr double sizeable_chance = 0.01;

void warn_of_start(const Node& root, const planning::Study& study, int model, Warnings& warnings) {
  const planning::StartOfMission start = planning::start_of_mission(study, model);
  const std::string_view name = pipe::name(study.models[model]);
  const std::string defect =
      start.row ? fmt::format("the defect in row {}", *start.row) : "the defect";
  if (!study.load.survived && start.any_failed.value >= sizeable_chance) {
    warnings.push_back(fmt::format(
        "{}: by {}, the pipe has already failed at time 0 with a probability of {} {:.2g} "
        "(±{:.1g}), which counts in year 1. If it is in service, set load.survived to a pressure "
        "that it has held",
        root.at("variables").place(), name, study.tally ? "at least" : "about",
        start.any_failed.value, start.any_failed.se));
  }
  if (study.load.survived && start.likeliest > 1 - sizeable_chance) {
    warnings.push_back(fmt::format(
        "{}: by {}, {} had less than a {:g}% chance to survive this pressure. Its risk then rests "
        "on the tails of the distributions; check its size, the pressure and the model error",
        root.at("load").at("survived").place(), name, defect, 100 * sizeable_chance));
  }
}

}  // namespace

planning::Load read_load(const Node& node) {
  check_keys(node, "load");
  planning::Load load;
  if (const auto renewal = node.find("renewal"))
    load.is_yearly = renewal->choice({"never", "yearly"}) == 1;
  if (const auto survived = node.find("survived"))
    load.survived = survived->non_negative(Dimension::pressure);
  return load;
}

void check_load(const Node& root, Purpose purpose, const planning::Study& study,
                Warnings& warnings) {
  for (const random::Correlation& pair : study.correlations) {
    if (study.load.is_yearly && (study.variables[pair.first].name == "pressure" ||
                                 study.variables[pair.second].name == "pressure")) {
      root.at("load").at("renewal").fail(
          "each year's pressure is independent of all else, so it cannot be in [[correlations]]");
    }
  }
  for (int model = 0; purpose != Purpose::assess && model < std::ssize(study.models); ++model)
    warn_of_start(root, study, model, warnings);
}

}  // namespace pipebound::io
