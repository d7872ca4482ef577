// A study's limits, as limits on quantities and on schedules.
#pragma once

#include "pipebound/planning/question.hpp"

namespace pipebound::planning {

std::optional<double> limit_on(const Limits& limits, Quantity::Kind kind);

/// The yearly rates that have a limit, up to a time.
std::vector<Quantity> limited_rates(const Limits& limits, double time);

/// The same, after Pf if that has a limit.
std::vector<Quantity> limited_quantities(const Limits& limits, double time);

/// The cost, and what has a limit: all that the choice of a schedule depends on.
Question judging_question(const Study& study, const Schedule& schedule);

/// What counts as controlling the risk. Where a study sets no limit on failures, a failure must at
/// least be less likely than not.
Limits control_limits(const Study& study);

/// The time to the first inspection, or to the mission's end if there is none.
double next_run_of(const Study& study, const Schedule& schedule);

/// The last whole year before that.
int last_dig_year(const Study& study, const Schedule& schedule);

/// Between two inspections, or between one and an end of the mission.
double longest_interval(const std::vector<double>& times, double years);

/// Whether a time is within a limit on it, but for rounding.
bool keeps_interval(double interval, std::optional<double> limit);

/// In the busiest year. Those at time 0 belong to year 1.
int most_digs_in_a_year(const std::vector<Dig>& digs);

/// What a cost at a time is worth today.
double discount_at(const Costs& costs, double time);

/// The present value of a schedule's digs.
double cost_of_digs(const Study& study, const Schedule& schedule);

}  // namespace pipebound::planning
