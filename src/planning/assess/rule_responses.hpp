#pragma once

#include <functional>

#include "pipebound/planning/regulation.hpp"

namespace pipebound::planning {

/// When a defect first meets a condition as it grows at its mean rate, if it ever does.
using YearsToMeet = std::function<std::optional<double>(const RuleCondition&)>;

RuleResponse respond(const RuleSet& set, const Location& location, const Severity& today,
                     const YearsToMeet& years_to_meet);

}  // namespace pipebound::planning
