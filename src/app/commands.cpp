#include "app/commands.hpp"

#include "app/run/fleet_farm.hpp"
#include "app/run/study_farm.hpp"

namespace pipebound::app {

const std::vector<Command>& commands() {
  static const std::vector<Command> table = {
      {"assess", "Failure pressure of each defect by each code, as a dig list", assess_command},
      {"reliability", "Failure probability over time, with no maintenance", reliability_command,
       true},
      {"plan", "The best inspection schedule", plan_command, true},
      {"growth", "The true defects and their growth, from inspection runs", growth_command},
      {"match", "Each defect's growth, from runs that are aligned by their welds", match_command},
      {"calibrate", "Model error from burst tests, and a tool's sizing from digs",
       calibrate_command},
      {"hotspots", "How many hot spots to inspect", hotspots_command},
      {"fleet", "One calendar for many lines", fleet_command, true},
  };
  return table;
}

parallel::TaskKinds task_kinds() {
  return {
      {study_task_kind, decode_study},
      {line_task_kind, decode_fleet_line},
      {calendar_task_kind, decode_calendar},
  };
}

}  // namespace pipebound::app
