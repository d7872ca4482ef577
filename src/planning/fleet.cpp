#include "pipebound/planning/fleet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "planning/fleet_refusal.hpp"

namespace pipebound::planning {
namespace {

using FleetOptions = std::vector<std::vector<LineResult>>;

/// Adds an independent estimate. A sum that holds one which missed its target has missed too.
void add_independent(Estimate& sum, const Estimate& part, double sign = 1) {
  sum.value += sign * part.value;
  sum.se = std::hypot(sum.se, part.se);
  if (part.status == reliability::Status::missed) sum.status = part.status;
}

void add_line_cost(FleetBounds& sum, const Bounds& cost) {
  add_independent(sum.lower, cost.lower);
  add_independent(sum.nominal, cost.nominal);
  add_independent(sum.upper, cost.upper);
}

Candidate candidate_of(const Study& study, const Schedule& schedule, double cost = 0) {
  const double price = study.techniques.at(schedule.technique).cost;
  return {cost, schedule.times, std::vector(schedule.times.size(), price)};
}

void keep_allowed_options(const Fleet& fleet, FleetOptions& options) {
  std::vector<std::string> causes;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const auto barred = [&](const LineResult& option) {
      return !option.admissible || !avoids(option.schedule.times, fleet.lines[i].blackout);
    };
    if (std::all_of(options[i].begin(), options[i].end(), barred)) {
      causes.push_back(why_no_option(fleet.lines[i], options[i]));
    }
    std::erase_if(options[i], barred);
  }
  if (!causes.empty()) refuse_fleet(fleet, causes);
}

/// The fleet's own problem and, if inspections are limited, that with one more a year.
std::vector<CalendarProblem> calendar_problems(const Fleet& fleet, const FleetOptions& options) {
  std::vector<CalendarProblem> problems{{{}, fleet.years, fleet.gap, fleet.max_nodes}};
  for (std::size_t i = 0; i < options.size(); ++i) {
    auto& candidates = problems[0].lines.emplace_back();
    for (const LineResult& option : options[i]) {
      candidates.push_back(
          candidate_of(fleet.lines[i].study, option.schedule, option.upper_cost.value));
    }
  }
  const auto limited = [](const YearLimits& year) { return year.inspections.has_value(); };
  if (std::any_of(fleet.years.begin(), fleet.years.end(), limited)) {
    problems.push_back(problems[0]);
    for (YearLimits& year : problems[1].years) {
      if (year.inspections) ++*year.inspections;
    }
  }
  return problems;
}

ExtraInspection extra_inspection(const FleetOptions& options, const Calendar& now,
                                 const Calendar& eased) {
  ExtraInspection extra{
      {}, std::max(now.bound - eased.cost, 0.0), std::max(now.cost - eased.bound, 0.0)};
  for (std::size_t i = 0; eased.cost < now.cost && i < options.size(); ++i) {
    if (now.chosen[i] == eased.chosen[i]) continue;
    add_independent(extra.saving, options[i][now.chosen[i]].upper_cost);
    add_independent(extra.saving, options[i][eased.chosen[i]].upper_cost, -1);
  }
  return extra;
}

/// An inspection at the mission's very end would be wasted, so the cycle has none there.
std::vector<double> cycle_times(double every, double years) {
  std::vector<double> times;
  for (int i = 1; i * every < years * (1 - 1e-12); ++i) times.push_back(i * every);
  return times;
}

std::vector<LinePlan> estimate_afresh(const Fleet& fleet, const FleetOptions& options,
                                      const Calendar& calendar, const LineExecutor& executor) {
  std::vector<LineJob> jobs;
  std::vector<std::size_t> first_job;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const FleetLine& line = fleet.lines[i];
    const Schedule& chosen = options[i][calendar.chosen[i]].schedule;
    const Schedule cycle{cycle_times(fleet.cycle_years, line.study.years), chosen.technique,
                         chosen.rule};
    first_job.push_back(jobs.size());
    jobs.push_back({&line, {LineTask::Kind::afresh, chosen, line.level()}});
    if (cycle != chosen) jobs.push_back({&line, {LineTask::Kind::afresh, cycle, line.level()}});
  }
  first_job.push_back(jobs.size());
  const std::vector<LineResult> results = executor("Bounding the calendar and the cycle", jobs);
  std::vector<LinePlan> lines;
  for (std::size_t i = 0; i < options.size(); ++i) {
    lines.push_back({results[first_job[i]], results[first_job[i + 1] - 1], options[i].size()});
  }
  return lines;
}

void add_up_lines(const Fleet& fleet, FleetPlan& result) {
  std::vector<Candidate> chosen;
  std::vector<Candidate> cycle;
  for (std::size_t i = 0; i < result.lines.size(); ++i) {
    const LinePlan& line = result.lines[i];
    chosen.push_back(candidate_of(fleet.lines[i].study, line.chosen.schedule));
    cycle.push_back(candidate_of(fleet.lines[i].study, line.cycle.schedule));
    add_line_cost(result.cost, line.chosen.bounds.front().cost);
    add_line_cost(result.cycle_cost, line.cycle.bounds.front().cost);
    if (line.chosen.schedule == line.cycle.schedule) continue;
    add_independent(result.saving, line.cycle.upper_cost);
    add_independent(result.saving, line.chosen.upper_cost, -1);
  }
  result.use = yearly_use(chosen, fleet.years.size());
  result.cycle_use = yearly_use(cycle, fleet.years.size());
}

double sum_of_least_costs(const FleetOptions& options) {
  double sum = 0;
  for (const auto& own : options) {
    sum += std::min_element(own.begin(), own.end(), [](const auto& a, const auto& b) {
             return a.upper_cost.value < b.upper_cost.value;
           })->upper_cost.value;
  }
  return sum;
}

}  // namespace

std::vector<LineResult> perform_line_jobs_here(const std::string&,
                                               const std::vector<LineJob>& jobs) {
  std::vector<LineResult> results;
  for (const auto& [line, task] : jobs) results.push_back(perform_line_task(line->study, task));
  return results;
}

std::vector<Calendar> choose_calendars_here(const std::vector<CalendarProblem>& problems) {
  std::vector<Calendar> calendars(problems.size());
  std::transform(problems.begin(), problems.end(), calendars.begin(), choose_calendar);
  return calendars;
}

FleetPlan plan_fleet(const Fleet& fleet, const LineExecutor& executor,
                     const CalendarSolver& solver) {
  FleetOptions options = line_options(fleet, executor);
  keep_allowed_options(fleet, options);

  const std::vector<Calendar> calendars = solver(calendar_problems(fleet, options));
  FleetPlan result;
  result.calendar = calendars.front();
  if (result.calendar.conflict)
    refuse_fleet(fleet, {describe_conflict(fleet, *result.calendar.conflict)});
  if (result.calendar.chosen.empty()) {
    throw std::runtime_error(fmt::format(
        "in {} nodes the solver found neither a calendar nor proof that there is none; ease a "
        "limit or raise fleet.max_nodes",
        fleet.max_nodes));
  }
  if (calendars.size() > 1 && !calendars[1].chosen.empty()) {
    result.extra_inspection = extra_inspection(options, result.calendar, calendars[1]);
  }
  result.unlimited_cost = sum_of_least_costs(options);
  result.lines = estimate_afresh(fleet, options, result.calendar, executor);
  add_up_lines(fleet, result);
  return result;
}

}  // namespace pipebound::planning
