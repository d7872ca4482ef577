#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace pipebound::io {

/// As in "2024-05-01".
std::string date_text(std::chrono::sys_days date);

/// The date some years later: whole years go by the calendar, and the rest is rounded down to a
/// day. Empty without a start.
std::optional<std::string> date_after(std::optional<std::chrono::sys_days> start, double years);

}  // namespace pipebound::io
