#include "pipebound/planning/fleet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "planning/fleet/fleet_refusal.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

using FleetOptions = std::vector<std::vector<LineResult>>;

/// Adds an independent estimate. A sum that holds one which missed its target has missed too.
void add_independent(Estimate& sum, const Estimate& part, double weight = 1) {
  sum.value += weight * part.value;
  sum.se = std::hypot(sum.se, weight * part.se);
  if (part.status == reliability::Status::missed) sum.status = part.status;
}

void add_line_cost(FleetBounds& sum, const Bounds& cost) {
  add_independent(sum.lower, cost.lower);
  add_independent(sum.nominal, cost.nominal);
  add_independent(sum.upper, cost.upper);
}

Candidate candidate_of(const Study& study, const LineResult& option) {
  const Schedule& schedule = option.schedule;
  std::vector spend(schedule.times.size(), study.techniques.at(schedule.technique).cost);
  for (std::size_t i = 0; i < option.repairs_by_date.size(); ++i) {
    spend[i] += study.costs.repair * option.repairs_by_date[i].value;
  }
  Candidate candidate{option.upper_cost.value, schedule.times, std::move(spend)};
  for (const Dig& dig : schedule.digs)
    candidate.digs.emplace_back(dig.time, study.joints.value().all[dig.joint].cost);
  return candidate;
}

void keep_allowed_options(const Fleet& fleet, FleetOptions& options) {
  std::vector<std::size_t> hopeless;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const auto barred = [&](const LineResult& option) {
      return !option.admissible || !avoids(option.schedule.times, fleet.lines[i].blackout);
    };
    if (std::all_of(options[i].begin(), options[i].end(), barred)) {
      hopeless.push_back(i);
    } else {
      std::erase_if(options[i], barred);
    }
  }
  if (!hopeless.empty()) refuse_lines(fleet, hopeless, options);
}

/// The fleet's own problem and, if inspections are limited, that with one more a year.
std::vector<CalendarProblem> calendar_problems(const Fleet& fleet, const FleetOptions& options) {
  std::vector<CalendarProblem> problems{{{}, fleet.years, fleet.gap, fleet.max_nodes}};
  for (std::size_t i = 0; i < options.size(); ++i) {
    auto& candidates = problems[0].lines.emplace_back();
    for (const LineResult& option : options[i]) {
      candidates.push_back(candidate_of(fleet.lines[i].study, option));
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
                                      const Calendar& calendar, const LinePipeline& pipeline) {
  std::vector<LinePlan> lines(options.size());
  std::vector<LineJob> jobs;
  std::vector<LineResult*> homes;
  const auto ask = [&](const FleetLine& line, const Schedule& schedule, bool repairs,
                       LineResult& home) {
    for (LineTask& task :
         parts_of(line.study, {LineTask::Kind::afresh, schedule, line.level(), repairs})) {
      jobs.push_back({&line, std::move(task)});
      homes.push_back(&home);
    }
  };
  const auto chosen = [&](std::size_t i) -> auto& { return options[i][calendar.chosen[i]]; };

  for (const std::size_t i : largest_first(fleet)) {
    ask(fleet.lines[i], chosen(i).schedule, false, lines[i].chosen);
    Schedule cycle = chosen(i).schedule;
    cycle.times = cycle_times(fleet.cycle_years, fleet.lines[i].study.years);
    for (Dig& dig : cycle.digs)
      dig.time = std::min<double>(dig.time, last_dig_year(fleet.lines[i].study, cycle));
    if (cycle == chosen(i).schedule) continue;
    ask(fleet.lines[i], cycle, fleet.spend_includes_repairs, lines[i].cycle);
  }
  std::size_t next = 0;
  const auto take = [&](LineResult result) {
    add_part(*homes[next], jobs[next].task, std::move(result));
    ++next;
    return std::vector<LineJob>();
  };
  pipeline(jobs, {{"Bounding the calendar and the cycle", take}});

  for (std::size_t i = 0; i < lines.size(); ++i) {
    lines[i].options = options[i].size();
    lines[i].chosen.repairs_by_date = chosen(i).repairs_by_date;  // As held to the yearly limits.
    lines[i].chosen.programme = chosen(i).programme;
    if (lines[i].cycle.bounds.empty()) lines[i].cycle = lines[i].chosen;
  }
  return lines;
}

std::vector<Estimate> repair_spend_by_year(const Fleet& fleet, const std::vector<LinePlan>& lines) {
  std::vector<Estimate> spend(fleet.years.size());
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const LineResult& chosen = lines[i].chosen;
    for (std::size_t date = 0; date < chosen.repairs_by_date.size(); ++date) {
      add_independent(spend.at(year_of(chosen.schedule.times[date]) - 1),
                      chosen.repairs_by_date[date], fleet.lines[i].study.costs.repair);
    }
  }
  return spend;
}

void add_up_lines(const Fleet& fleet, FleetPlan& result) {
  std::vector<Candidate> chosen;
  std::vector<Candidate> cycle;
  for (std::size_t i = 0; i < result.lines.size(); ++i) {
    const LinePlan& line = result.lines[i];
    chosen.push_back(candidate_of(fleet.lines[i].study, line.chosen));
    cycle.push_back(candidate_of(fleet.lines[i].study, line.cycle));
    add_line_cost(result.cost, line.chosen.bounds.front().cost);
    add_line_cost(result.cycle_cost, line.cycle.bounds.front().cost);
    if (line.chosen.schedule == line.cycle.schedule) continue;
    add_independent(result.saving, line.cycle.upper_cost);
    add_independent(result.saving, line.chosen.upper_cost, -1);
  }
  result.use = yearly_use(chosen, fleet.years.size());
  result.cycle_use = yearly_use(cycle, fleet.years.size());
  if (fleet.spend_includes_repairs) result.repair_spend = repair_spend_by_year(fleet, result.lines);
}

double sum_of_least_costs(const FleetOptions& options) {
  double sum = 0;
  for (const auto& of_line : options) {
    sum += std::min_element(of_line.begin(), of_line.end(), [](const auto& a, const auto& b) {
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

FleetPlan plan_fleet(const Fleet& fleet, const LineExecutor& executor,
                     const CalendarSolver& solver) {
  return plan_fleet(fleet, round_by_round(executor), solver);
}

FleetPlan plan_fleet(const Fleet& fleet, const LinePipeline& pipeline,
                     const CalendarSolver& solver) {
  FleetOptions options = line_options(fleet, pipeline);
  keep_allowed_options(fleet, options);

  const std::vector<Calendar> calendars = solver(calendar_problems(fleet, options));
  FleetPlan result;
  result.calendar = calendars.front();
  if (result.calendar.conflict) refuse_conflict(fleet, *result.calendar.conflict);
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
  result.lines = estimate_afresh(fleet, options, result.calendar, pipeline);
  add_up_lines(fleet, result);
  return result;
}

}  // namespace pipebound::planning
