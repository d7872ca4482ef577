// The parts of a page on digs and rules. Each shows nothing if the summary has none.
#pragma once

#include "io/report/sections.hpp"

namespace pipebound::io::report {

/// The grounds for each dig of a schedule, and the sheet for the crew.
void show_digs(const Field& summary, const Field& schedule, Page& page);

/// The rules that were applied, and the conditions that defects meet.
void show_rules(const Field& summary, Page& page);

}  // namespace pipebound::io::report
