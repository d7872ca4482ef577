// What outer bounds prove about a plan's schedules.
#pragma once

#include "pipebound/planning/plan.hpp"

namespace pipebound::planning {

/// On the limits on failures alone.
Verdict verdict_on_failures(const ScheduleResult& result, const Limits& limits);

/// The least outer cost of the schedules that are proved to meet the limits; infinite if none has.
double least_proved_cost(const std::vector<ScheduleResult>& schedules, const Limits& limits);

/// Whether a schedule is proved to break a limit on failures, or to cost more than `proved_cost`.
bool is_beaten(const ScheduleResult& result, const Limits& limits, double proved_cost);

/// Encloses the Pf, the cost and what has a limit, for each schedule that a case or an envelope
/// shows. A better point can change which that is, so `decide` makes the choices again each time.
void enclose_advice(const std::vector<Study>& studies, std::vector<Plan>& plans,
                    const std::function<void()>& decide, const Executor& executor);

}  // namespace pipebound::planning
