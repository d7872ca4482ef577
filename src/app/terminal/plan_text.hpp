#pragma once

#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

/// The advice for the governing case, as the summary holds it.
io::Json recommendation(const io::Json& summary);

/// The most cautious case's table, every case's optima, and the summary's `recommendation`.
std::string plan_text(const io::Json& summary);

/// What must reach the user even in a quiet run. The summary must have its recommendation.
std::vector<std::string> plan_warnings(const io::Json& summary);

}  // namespace pipebound::app
