#include "app/commands.hpp"

namespace pipebound::app {

const std::vector<Command>& commands() {
  static const std::vector<Command> table = {
      // {"NAME", "What it answers", NAME_command},
  };
  return table;
}

parallel::TaskKinds task_kinds() {
  return {
      // {"KIND", decoder},
  };
}

}  // namespace pipebound::app
