#include "planning/assess/rule_responses.hpp"

#include <algorithm>
#include <cmath>

namespace pipebound::planning {
namespace {

double cut_pressure(const PressureCut& cut, const Severity& today) {
  double pressure = today.maop * cut.share_of_maop.value_or(1);
  if (cut.failure_pressure_over)
    pressure = std::min(pressure, today.fpr * today.maop / *cut.failure_pressure_over);
  if (cut.safe_pressure) pressure = std::min(pressure, today.maop / today.erf);
  return pressure;
}

}  // namespace

bool RuleCondition::applies_at(const Location& location) const {
  return (classes.empty() ||
          std::count(classes.begin(), classes.end(), location.location_class) > 0) &&
         high_consequence.value_or(location.high_consequence) == location.high_consequence;
}

bool RuleCondition::holds_for(const Severity& severity) const {
  constexpr double rounding = 1e-9;  // A listed 80% is not above 80%, whatever its units were.
  return severity.fpr < fpr_below.value_or(HUGE_VAL) &&
         severity.fpr <= fpr_at_most.value_or(HUGE_VAL) &&
         severity.relative_depth > depth_above.value_or(-1) + rounding &&
         severity.erf > erf_above.value_or(-1);
}

RuleResponse respond(const RuleSet& set, const Location& location, const Severity& today,
                     const YearsToMeet& years_to_meet) {
  RuleResponse response;
  double within = HUGE_VAL;
  for (int i = 0; i < std::ssize(set.conditions); ++i) {
    const RuleCondition& condition = set.conditions[i];
    if (!condition.applies_at(location) || !condition.tests_size()) continue;
    if (!condition.holds_for(today)) {
      const auto years = condition.foreseen_by.empty() ? std::nullopt : years_to_meet(condition);
      if (!years || (response.foreseen && response.years_to_foreseen <= *years)) continue;
      response.foreseen = i;
      response.years_to_foreseen = *years;
    } else if (!condition.is_settled()) {
      response.unsettled.push_back(i);
    } else if (*condition.within < within) {
      within = *condition.within;
      response.met = i;
    }
  }
  if (response.met) {
    response.foreseen.reset();
    std::erase_if(response.unsettled,
                  [&](int i) { return set.conditions[i].within.value_or(HUGE_VAL) >= within; });
  }
  if (within == 0 && set.pressure_cut)
    response.pressure_cut = cut_pressure(*set.pressure_cut, today);
  return response;
}

}  // namespace pipebound::planning
