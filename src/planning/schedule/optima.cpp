#include <algorithm>

#include "pipebound/planning/plan.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

/// Two estimates this many standard errors apart are told apart.
constexpr double significant = 2;

template <class Objective>
Choice least(const std::vector<ScheduleResult>& schedules, const Limits& limits,
             const Objective& objective) {
  const int count = static_cast<int>(schedules.size());
  const auto value = [&](int i) { return objective(schedules[i]).value; };
  Choice choice;
  for (int i = 0; i < count; ++i) {
    if (is_admissible(schedules[i], limits) && (!choice.index || value(i) < value(*choice.index)))
      choice.index = i;
  }
  for (int i = 0; i < count; ++i) {
    const bool could_win = !choice.index || value(i) <= value(*choice.index);
    if (could_win && is_admissible(schedules[i], limits, -significant) &&
        !is_admissible(schedules[i], limits, significant)) {
      choice.borderline = true;
    }
    if (!choice.index || i == *choice.index || !is_admissible(schedules[i], limits)) continue;
    const double error =
        std::hypot(objective(schedules[i]).se, objective(schedules[*choice.index]).se);
    if (value(i) - value(*choice.index) <= significant * error) choice.ties.push_back(i);
  }
  return choice;
}

}  // namespace

bool is_admissible(const ScheduleResult& result, const Limits& limits, double sigmas) {
  const auto meets = [&](Quantity::Kind kind) {
    const std::optional<double> limit = limit_on(limits, kind);
    if (!limit) return true;
    const Value& upper = bounds_of(result, kind).upper;
    return upper.value + sigmas * upper.se <= *limit;
  };
  return keeps_calendar(result, limits) && meets(Quantity::Kind::pf) &&
         meets(Quantity::Kind::peak_rate) && meets(Quantity::Kind::target_share);
}

int shown_schedule(const PlanCase& plan_case) {
  const auto& all = plan_case.schedules;
  const auto safest = std::min_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
    return a.pf.upper.value < b.pf.upper.value;
  });
  return plan_case.recommended.value_or(static_cast<int>(safest - all.begin()));
}

const PlanCase& governing_case(const Plan& plan) {
  const auto caution = [](const PlanCase& plan_case) {
    const auto& chosen = plan_case.recommended;
    return std::tuple(plan_case.level, !plan_case.controls_risk,
                      chosen ? plan_case.schedules[*chosen].cost.upper.value : HUGE_VAL);
  };
  const std::vector<PlanCase>& cases = plan.envelope.empty() ? plan.cases : plan.envelope;
  return *std::max_element(cases.begin(), cases.end(),
                           [&](const auto& a, const auto& b) { return caution(a) < caution(b); });
}

Optima choose(const std::vector<ScheduleResult>& schedules, const Limits& limits) {
  using Result = const ScheduleResult&;
  Optima optima{least(schedules, {}, [](Result r) -> const Value& { return r.cost.nominal; }),
                least(schedules, limits, [](Result r) -> const Value& { return r.cost.upper; }),
                {}};
  if (std::all_of(schedules.begin(), schedules.end(),
                  [](Result r) { return r.regret.has_value(); })) {
    optima.regret =
        least(schedules, limits, [](Result r) -> const Value& { return r.regret.value(); });
  }
  return optima;
}

}  // namespace pipebound::planning
