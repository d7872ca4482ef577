// One calendar for many lines, from their studies.
#pragma once

#include <algorithm>

#include "pipebound/planning/calendar.hpp"
#include "pipebound/planning/line_task.hpp"

namespace pipebound::planning {

/// A line is judged at the greatest of its study's levels, by the worst of its models. Lines must
/// have different seeds, since their sampling errors are added as independent.
struct FleetLine {
  std::string name;
  Study study;
  Years blackout;  ///< The fleet's and its own.

  double level() const { return *std::max_element(study.levels.begin(), study.levels.end()); }
};

struct Fleet {
  std::vector<FleetLine> lines;
  std::vector<YearLimits> years;  ///< From year 1 to the end of the longest mission.
  int stagger_years = 3;          ///< The furthest that a schedule is shifted as a whole.
  bool stagger = true;
  double cycle_years = 5;  ///< Of the fixed cycle that the calendar is compared with.
  double gap = CalendarProblem{}.gap;
  int max_nodes = CalendarProblem{}.max_nodes;
  bool spend_includes_repairs = false;  ///< Besides the price of inspections.
};

/// The lines' positions, largest first. Work is done in this order, so that it ends with short
/// tasks.
std::vector<std::size_t> largest_first(const Fleet& fleet);

struct LineJob {
  const FleetLine* line;
  LineTask task;
};

/// Performs jobs, anywhere and in any order, and returns their results in the order given.
using LineExecutor =
    std::function<std::vector<LineResult>(const std::string& label, const std::vector<LineJob>&)>;

std::vector<LineResult> perform_line_jobs_here(const std::string& label,
                                               const std::vector<LineJob>& jobs);

/// A round of jobs whose results lead to those of the next.
struct LineRound {
  std::string label;

  /// Is given each result in the order of the jobs, and returns jobs for the next round.
  std::function<std::vector<LineJob>(LineResult)> take;
};

/// Performs jobs as the first of the rounds. A job may start as soon as it is known.
using LinePipeline = std::function<void(std::vector<LineJob>, const std::vector<LineRound>&)>;

/// The pipeline that ends each round before it starts the next.
LinePipeline round_by_round(LineExecutor executor);

/// For each line its deck's schedules and, if the fleet allows, staggered ones. A line's options
/// do not depend on the other lines or on the yearly limits.
std::vector<std::vector<LineResult>> line_options(const Fleet& fleet, const LinePipeline& pipeline);
std::vector<std::vector<LineResult>> line_options(const Fleet& fleet, const LineExecutor& executor);

/// A value for the whole fleet. Each line is at its own point of its own box.
struct FleetBounds {
  Estimate lower, nominal, upper;
};

struct LinePlan {
  LineResult chosen;
  LineResult cycle;         ///< With the chosen technique and repair rule.
  std::size_t options = 0;  ///< How many the solver had to choose from.
};

/// What raising every yearly limit on inspections by one would save.
struct ExtraInspection {
  Estimate saving;
  double least = 0, most = 0;  ///< As far as the two searches' gaps leave it open.
};

struct FleetPlan {
  /// Estimated afresh, so that the luck that helped a schedule win is not in its figures.
  std::vector<LinePlan> lines;
  FleetBounds cost, cycle_cost;
  Estimate saving;  ///< The cycle's upper cost less the calendar's.
  std::vector<YearUse> use, cycle_use;

  Calendar calendar;          ///< The solver's answer, in the figures that it chose by.
  double unlimited_cost = 0;  ///< In those figures, with no yearly limits.
  std::optional<ExtraInspection> extra_inspection;
  std::vector<Estimate> repair_spend;  ///< Its part of each year's spend, if that includes repairs.
};

/// Solves problems, anywhere and in any order, and returns their calendars in the order given.
using CalendarSolver = std::function<std::vector<Calendar>(const std::vector<CalendarProblem>&)>;

/// Throws std::domain_error, naming the lines and limits in conflict, if no calendar is possible.
FleetPlan plan_fleet(const Fleet& fleet, const LinePipeline& pipeline,
                     const CalendarSolver& solver = choose_calendars_here);
FleetPlan plan_fleet(const Fleet& fleet, const LineExecutor& executor = perform_line_jobs_here,
                     const CalendarSolver& solver = choose_calendars_here);

}  // namespace pipebound::planning
