// Why a fleet has no calendar, in words.
#pragma once

#include "pipebound/planning/fleet.hpp"

namespace pipebound::planning {

/// Of a line none of whose options both meets its limits and avoids its blackout years.
std::string why_no_option(const FleetLine& line, const std::vector<LineResult>& options);

std::string describe_conflict(const Fleet& fleet, const Conflict& conflict);

/// Throws std::domain_error with these causes, or the first few, and what might be done.
[[noreturn]] void refuse_fleet(const Fleet& fleet, std::vector<std::string> causes);

}  // namespace pipebound::planning
