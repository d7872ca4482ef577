#include <fmt/format.h>

#include "app/commands/study_run.hpp"
#include "app/run/task_count.hpp"
#include "app/terminal/study_description.hpp"
#include "app/terminal/text_table.hpp"
#include "app/tools.hpp"
#include "io/growth_files.hpp"
#include "io/hot_spot_files.hpp"
#include "pipebound/app/command.hpp"
#include "pipebound/io/fleet_deck.hpp"

namespace pipebound::app {
namespace {

std::string likely_command(const io::Node& root) {
  if (root.has("runs")) return root.has("match") ? "match" : "growth";
  if (root.has("burst_tests") || root.has("verifications")) return "calibrate";
  if (root.has("groups")) return "hotspots";
  if (root.has("fleet") || root.has("lines") || root.has("budget")) return "fleet";
  if (root.has("cost")) return "plan";
  return root.has("mission") || root.has("limit_state") ? "reliability" : "assess";
}

std::string describe_runs(const io::Deck& deck) {
  io::Warnings given_already;
  const io::GrowthDeck read = io::read_growth_deck(deck.root(), given_already);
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

std::string describe_lines(const planning::Fleet& fleet) {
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

/// These commands are quick, so they are run, and make all their own checks.
std::string describe_without_tasks(const Command& command, const io::Deck& deck, Run& run) {
  std::string text = command.answer(run).text;
  if (command.name == "growth") text = describe_runs(deck);
  if (command.name == "hotspots") text = describe_groups(deck);
  if (command.name == "assess") text = describe_study(deck, io::Purpose::assess);
  return text + "\nTasks: 0. This command runs on one rank.\n";
}

std::string describe_deck(const std::string& command, const io::Deck& deck, Run& run) {
  if (command == "fleet") {
    io::Warnings warnings;
    std::vector<io::ResultTable> unwritten;
    const planning::Fleet fleet = io::read_fleet(deck, run.seed, warnings, unwritten).fleet;
    run.warn(warnings);
    return describe_lines(fleet) + '\n' + describe_fleet_tasks(fleet);
  }
  if (command != "plan" && command != "reliability")
    return describe_without_tasks(command_named(command), deck, run);
  const auto purpose = command == "plan" ? io::Purpose::plan : io::Purpose::reliability;
  const StudyRun study_run(run, purpose);
  return describe_study(deck, purpose) + '\n' +
         (command == "plan" ? describe_plan_tasks(study_run.studies())
                            : describe_forecast_tasks(study_run.studies()));
}

}  // namespace

std::string check_deck(std::string command, const std::filesystem::path& file, Progress& progress) {
  const io::Deck deck = io::Deck::read(file);
  if (command.empty()) command = likely_command(deck.root());
  parallel::Farm farm(task_kinds());
  Run run{file, default_seed, farm, progress};
  return fmt::format("{}{} is a valid deck for {}.\n", describe_deck(command, deck, run),
                     file.string(), command);
}

}  // namespace pipebound::app
