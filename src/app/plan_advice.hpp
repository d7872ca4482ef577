// What a plan's summary advises, in words.
#pragma once

#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

/// All codes together at the greatest level. Without an envelope, of the cases at that level the
/// one whose advice costs most.
const io::Json& most_cautious(const io::Json& study);

/// "4", or "4, guided waves" where there is a choice of technique or criterion.
std::string schedule_label(const io::Json& own, const io::Json& index);

/// The advice for the most cautious case: {model, imprecision, schedule, text}.
io::Json recommendation(const io::Json& summary);

}  // namespace pipebound::app
