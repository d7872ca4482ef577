// Why a fleet has no calendar, in the words of a std::domain_error.
#pragma once

#include "pipebound/planning/fleet.hpp"

namespace pipebound::planning {

/// For `lines` none of whose options both meets its limits and avoids its blackout years.
[[noreturn]] void refuse_lines(const Fleet& fleet, const std::vector<std::size_t>& lines,
                               const std::vector<std::vector<LineResult>>& options);

[[noreturn]] void refuse_conflict(const Fleet& fleet, const Conflict& conflict);

}  // namespace pipebound::planning
