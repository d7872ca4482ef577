#include "app/stop_notice.hpp"

#include <unistd.h>

#include <csignal>

namespace pipebound::app {
namespace {

/// Never freed, since a signal may come while the program exits.
const std::string* stop_line = nullptr;

void announce_stop(int signal) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, stop_line->data(), stop_line->size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void announce_on_stop(const std::string& line) {
  stop_line = new std::string('\n' + line + '\n');
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) {
    if (std::signal(signal, announce_stop) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

}  // namespace pipebound::app
