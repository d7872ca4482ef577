#pragma once

#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

/// The advice of a plan's summary: {model, imprecision, schedule, text}. It is that of the most
/// cautious case: all codes together at the greatest imprecision.
io::Json recommendation(const io::Json& summary);

/// That case's table, every case's optima, and the advice. The summary must have it already.
std::string plan_text(const io::Json& summary);

}  // namespace pipebound::app
