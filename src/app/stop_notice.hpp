#pragma once

#include <string>

namespace pipebound::app {

/// From now on SIGTERM, SIGINT and SIGUSR1 print `line` before they end the program, as they
/// would have anyway. There is nothing to save then: a task is on disk as soon as it is finished.
void announce_on_stop(const std::string& line);

}  // namespace pipebound::app
