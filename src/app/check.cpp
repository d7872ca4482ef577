#include <fmt/format.h>

#include "app/study_description.hpp"
#include "app/text_table.hpp"
#include "app/tools.hpp"
#include "io/growth_files.hpp"
#include "io/hot_spot_files.hpp"
#include "pipebound/app/command.hpp"
#include "pipebound/io/fleet_deck.hpp"

namespace pipebound::app {
namespace {

std::string likely_command(const io::Node& root) {
  if (root.has("runs")) return "growth";
  if (root.has("groups")) return "hotspots";
  if (root.has("fleet") || root.has("lines") || root.has("budget")) return "fleet";
  if (root.has("cost")) return "plan";
  return root.has("mission") || root.has("limit_state") ? "reliability" : "assess";
}

/// Runs the command until it is about to hand out tasks, so that it makes all its own checks.
std::string first_tasks(const Command& command, const std::filesystem::path& deck,
                        Progress& progress) {
  struct Reached {
    std::string label;
    std::size_t tasks;
  };
  parallel::Farm farm(task_kinds());
  farm.watch([](const std::string& label, std::size_t /*done*/, std::size_t total) {
    throw Reached{label, total};
  });
  Run run{deck, default_seed, farm, progress};
  try {
    command.answer(run);
  } catch (const Reached& first) {
    return fmt::format("Tasks: {} in the first round ({}). Later rounds depend on its results.\n",
                       first.tasks, first.label);
  }
  return "Tasks: 0. This command runs on one rank.\n";
}

std::string describe_runs(const io::Deck& deck) {
  const io::GrowthDeck read = io::read_growth_deck(deck.root());
  std::string text;
  for (const io::Tally& tally : read.tallies) text += io::describe(tally) + '\n';
  TextTable table({"run", "year", "threshold (% of wall)", "depths used"});
  for (const evidence::InspectionRun& run : read.runs) {
    table.add_row({run.name, fmt::format("{:.2f}", run.time),
                   fmt::format("{:g}", run.tool.threshold), std::to_string(run.depths.size())});
  }
  return text + table.text();
}

std::string describe_groups(const io::Deck& deck) {
  TextTable table({"group", "alpha", "beta", "detection", "inspected", "corroded", "target"});
  const auto ends = [](const auto& bounded) {
    return describe_interval({bounded.lower, bounded.upper});
  };
  for (const io::NamedSpotGroup& group : io::read_spot_groups(deck.root())) {
    const evidence::SpotGroup& spots = group.spots;
    table.add_row({group.name, ends(spots.alpha), ends(spots.beta), ends(spots.detection),
                   std::to_string(spots.inspected), std::to_string(spots.corroded),
                   spots.target_mean ? describe_interval(*spots.target_mean) : ""});
  }
  return table.text();
}

std::string describe_lines(const io::Deck& deck) {
  const planning::Fleet fleet = io::read_fleet(deck, default_seed).fleet;
  TextTable table({"line", "defects", "years", "schedules", "max_pf"});
  for (const planning::FleetLine& line : fleet.lines) {
    const planning::Study& study = line.study;
    table.add_row({line.name, std::to_string(study.tally ? study.tally->size() : 1),
                   describe_interval(study.years), std::to_string(study.schedules().size()),
                   study.limits.max_pf ? describe_interval(*study.limits.max_pf) : ""});
  }
  return table.text() + fmt::format("\nLines: {}, over {} years; dates {} be staggered\n",
                                    fleet.lines.size(), fleet.years.size(),
                                    fleet.stagger ? "may" : "may not");
}

std::string describe_deck(const std::string& command, const io::Deck& deck) {
  if (command == "growth") return describe_runs(deck);
  if (command == "hotspots") return describe_groups(deck);
  if (command == "fleet") return describe_lines(deck);
  if (command == "assess") return describe_study(deck, io::Purpose::assess);
  return describe_study(deck, command == "plan" ? io::Purpose::plan : io::Purpose::reliability);
}

}  // namespace

std::string check_deck(std::string command, const std::filesystem::path& file, Progress& progress) {
  const io::Deck deck = io::Deck::read(file);
  if (command.empty()) command = likely_command(deck.root());
  const std::string tasks = first_tasks(command_named(command), file, progress);
  return fmt::format("{}\n{}{} is a valid deck for {}.\n", describe_deck(command, deck), tasks,
                     file.string(), command);
}

}  // namespace pipebound::app
