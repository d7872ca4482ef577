// Each command has a file of its own, and a line here and in commands.cpp.
#pragma once

#include "pipebound/app/command.hpp"

namespace pipebound::app {

io::Results reliability_command(Run& run);
io::Results plan_command(Run& run);
io::Results assess_command(Run& run);
io::Results growth_command(Run& run);
io::Results match_command(Run& run);
io::Results calibrate_command(Run& run);
io::Results hotspots_command(Run& run);
io::Results fleet_command(Run& run);

}  // namespace pipebound::app
