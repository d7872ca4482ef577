// A schedule's quantities at the mission's end.
#pragma once

#include "pipebound/planning/plan.hpp"

namespace pipebound::planning {

Question totals_question(const Study& study, const Schedule& schedule);

/// Fills in a result from the bounds of that question's quantities, or of some of them.
void put_totals(const Question& question, const std::vector<Bounds>& bounds,
                ScheduleResult& result);

/// Of one of those quantities, or of all that a question asks.
const Bounds& bounds_of(const ScheduleResult& result, Quantity::Kind kind);
std::vector<Bounds> totals_of(const Question& question, const ScheduleResult& result);

/// Whether it meets the limits on the interval and on digs in a year.
bool keeps_calendar(const ScheduleResult& result, const Limits& limits);

/// To the least lower, greatest nominal and greatest upper value.
void widen(Bounds& bounds, const Bounds& other);

/// Whether several models share their schedules, and so have an envelope.
inline bool has_envelope(const Study& study) {
  return study.models.size() > 1 && !study.free_dates;
}

/// The same schedule's results, each widened by the others.
ScheduleResult envelope_of(const std::vector<const ScheduleResult*>& results);

/// Brackets the level at which a model's robust optimum changes, among these schedules.
ScheduleChange find_schedule_change(const Study& study, int model,
                                    const std::vector<Schedule>& schedules,
                                    const Executor& executor);

}  // namespace pipebound::planning
