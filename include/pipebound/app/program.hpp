#pragma once

namespace pipebound::app {

/// The whole program, on every rank. Returns the exit status.
int run_program(int argc, const char* const* argv);

}  // namespace pipebound::app
