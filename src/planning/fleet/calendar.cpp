#include "pipebound/planning/calendar.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planning/knapsack/knapsack.hpp"

namespace pipebound::planning {
namespace {

constexpr double year_rounding = 1e-9;

bool inside_mission(double time, double mission_years) {
  return time > year_rounding && time < mission_years - year_rounding;
}

/// The nearest date a whole number of years away in an open year, the earlier one first.
std::optional<double> nearest_open_date(double time, double mission_years, const Years& closed) {
  for (int distance = 1; distance < mission_years; ++distance) {
    for (const double date : {time - distance, time + distance}) {
      if (inside_mission(date, mission_years) && !closed.contains(year_of(date))) return date;
    }
  }
  return std::nullopt;
}

/// Moves dates out of closed years, each to a year that has none yet. False if there is no room.
bool move_to_open_years(std::vector<double>& times, double mission_years, const Years& closed) {
  Years taken = closed;
  for (const double time : times) taken.insert(year_of(time));
  for (double& time : times) {
    if (!closed.contains(year_of(time))) continue;
    const auto date = nearest_open_date(time, mission_years, taken);
    if (!date) return false;
    time = *date;
    taken.insert(year_of(time));
  }
  std::sort(times.begin(), times.end());
  return true;
}

void add_use(const Candidate& schedule, std::vector<YearUse>& use) {
  for (std::size_t i = 0; i < schedule.times.size(); ++i) {
    YearUse& year = use.at(year_of(schedule.times[i]) - 1);
    ++year.inspections;
    year.spend += schedule.spend.at(i);
  }
  for (const auto& [time, price] : schedule.digs) {
    YearUse& year = use.at(year_of(time) - 1);
    ++year.digs;
    year.dig_spend += price;
    year.spend += price;
  }
}

/// What one row of the knapsack limits.
struct LimitedQuantity {
  std::size_t year_index;
  bool is_spend;

  bool operator==(const LimitedQuantity&) const = default;
};

std::vector<LimitedQuantity> rows_of(const CalendarProblem& problem) {
  std::vector<LimitedQuantity> rows;
  for (std::size_t year = 0; year < problem.years.size(); ++year) {
    if (problem.years[year].inspections) rows.push_back({year, false});
    if (problem.years[year].spend) rows.push_back({year, true});
  }
  return rows;
}

std::vector<double> limits_of(const CalendarProblem& problem) {
  std::vector<double> limits;
  for (const auto& [year, is_spend] : rows_of(problem)) {
    limits.push_back(is_spend ? *problem.years[year].spend : *problem.years[year].inspections);
  }
  return limits;
}

Knapsack knapsack_of(const CalendarProblem& problem) {
  const std::vector<LimitedQuantity> rows = rows_of(problem);
  Knapsack knapsack{{}, limits_of(problem)};
  std::vector<YearUse> use;
  std::vector<Knapsack::Use> uses;
  for (const auto& candidates : problem.lines) {
    auto& group = knapsack.groups.emplace_back();
    for (const Candidate& candidate : candidates) {
      use.assign(problem.years.size(), {});
      add_use(candidate, use);
      uses.clear();
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const YearUse& year = use[rows[row].year_index];
        const double amount = rows[row].is_spend ? year.spend : year.inspections;
        if (amount > 0) uses.push_back({row, amount});
      }
      group.push_back({candidate.cost, uses});
    }
  }
  return knapsack;
}

bool differ_only_in_limits(const CalendarProblem& a, const CalendarProblem& b) {
  return a.gap == b.gap && a.max_nodes == b.max_nodes && rows_of(a) == rows_of(b) &&
         a.lines == b.lines;
}

Conflict conflict_of(const CalendarProblem& problem) {
  const std::vector<LimitedQuantity> rows = rows_of(problem);
  const KnapsackConflict found = find_conflict(knapsack_of(problem));
  Conflict conflict{found.groups, {}, {}};
  for (const std::size_t row : found.limits) {
    auto& years = rows[row].is_spend ? conflict.spend_years : conflict.inspection_years;
    years.push_back(static_cast<int>(rows[row].year_index) + 1);
  }
  return conflict;
}

}  // namespace

int year_of(double time) { return std::max(1, static_cast<int>(std::ceil(time - year_rounding))); }

bool avoids(const std::vector<double>& times, const Years& closed) {
  return std::none_of(times.begin(), times.end(),
                      [&](double time) { return closed.contains(year_of(time)); });
}

std::vector<std::vector<double>> staggered(const std::vector<double>& times, double mission_years,
                                           int most_shift, const Years& closed) {
  const double gap = mission_years / static_cast<double>(times.size() + 1);
  const int reach = std::min(most_shift, static_cast<int>(std::ceil(gap / 2 - year_rounding)));
  std::vector<std::vector<double>> others;
  for (int shift = -reach; shift <= reach; ++shift) {
    std::vector<double> moved = times;
    for (double& time : moved) time += shift;
    const auto stays_inside = [&](double time) { return inside_mission(time, mission_years); };
    if (shift != 0 && !std::all_of(moved.begin(), moved.end(), stays_inside)) continue;
    if (!move_to_open_years(moved, mission_years, closed)) continue;
    if (moved != times && std::find(others.begin(), others.end(), moved) == others.end()) {
      others.push_back(std::move(moved));
    }
  }
  return others;
}

bool YearUse::within(const YearLimits& limits) const {
  return inspections <= limits.inspections.value_or(inspections) &&
         spend <= limits.spend.value_or(spend) * (1 + limit_rounding);
}

std::vector<YearUse> yearly_use(const std::vector<Candidate>& schedules, std::size_t years) {
  std::vector<YearUse> use(years);
  for (const Candidate& schedule : schedules) add_use(schedule, use);
  return use;
}

Calendar choose_calendar(const CalendarProblem& problem) {
  return choose_calendars_here({problem}).front();
}

std::vector<Calendar> choose_calendars_here(const std::vector<CalendarProblem>& problems) {
  std::vector<Calendar> calendars;
  while (calendars.size() < problems.size()) {
    const CalendarProblem& first = problems[calendars.size()];
    std::vector<std::vector<double>> limits{limits_of(first)};
    for (std::size_t next = calendars.size() + 1;
         next < problems.size() && differ_only_in_limits(first, problems[next]); ++next) {
      limits.push_back(limits_of(problems[next]));
    }
    for (const Packing& packing :
         pack_each(knapsack_of(first), limits, {first.gap, first.max_nodes})) {
      Calendar calendar{packing.chosen, packing.cost, packing.bound, std::nullopt};
      if (packing.status == Packing::Status::impossible)
        calendar.conflict = conflict_of(problems[calendars.size()]);
      calendars.push_back(std::move(calendar));
    }
  }
  return calendars;
}

}  // namespace pipebound::planning
