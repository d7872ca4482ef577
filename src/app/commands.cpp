#include "app/commands.hpp"

namespace pipebound::app {

const std::vector<Command>& commands() {
  static const std::vector<Command> table = {
      {"growth", "The true defects and their growth, from inspection runs", growth_command},
      {"hotspots", "How many hot spots to inspect", hotspots_command},
  };
  return table;
}

parallel::TaskKinds task_kinds() {
  return {
      // {"KIND", decoder},
  };
}

}  // namespace pipebound::app
