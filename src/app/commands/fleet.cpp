#include <iterator>

#include "app/commands.hpp"
#include "app/run/fleet_farm.hpp"
#include "app/terminal/fleet_text.hpp"
#include "io/summary/dig_results.hpp"
#include "io/wording/real_pipe.hpp"
#include "pipebound/io/fleet_deck.hpp"
#include "pipebound/io/fleet_results.hpp"

namespace pipebound::app {
namespace {

[[noreturn]] void run_fleet_shard(planning::Fleet fleet, Run& run) {
  std::vector<planning::FleetLine> taken;
  for (std::size_t i = 0; i < fleet.lines.size(); ++i) {
    if (run.shard->takes(i)) taken.push_back(std::move(fleet.lines[i]));
  }
  fleet.lines = std::move(taken);
  planning::line_options(fleet, line_pipeline_on(run.farm));
  throw ShardFinished{};
}

}  // namespace

io::Results fleet_command(Run& run) {
  io::Warnings warnings;
  std::vector<io::ResultTable> listing_tables;
  io::FleetDeck read = io::read_fleet(run.read_deck(), run.seed, warnings, listing_tables);
  run.warn(warnings);
  if (run.shard) run_fleet_shard(std::move(read.fleet), run);
  const planning::FleetPlan plan =
      planning::plan_fleet(read.fleet, line_pipeline_on(run.farm), calendar_solver_on(run.farm));

  io::Results results;
  results.sources = std::move(read.sources);
  results.summary = io::fleet_json(read.fleet, plan);
  results.tables = io::fleet_tables(results.summary);
  for (std::size_t i = 0; i < plan.lines.size(); ++i) {
    const planning::FleetLine& line = read.fleet.lines[i];
    const planning::LineResult& chosen = plan.lines[i].chosen;
    if (line.study.joints)
      io::add_dig_sheet(line.study, chosen.schedule, chosen.programme, line.name, results.tables);
  }
  std::move(listing_tables.begin(), listing_tables.end(), std::back_inserter(results.tables));
  results.text = fleet_text(results.summary);
  const std::string note = io::wording::fleet_model_error_note(results.summary);
  if (!note.empty()) results.text += '\n' + note + '\n';
  return results;
}

}  // namespace pipebound::app
