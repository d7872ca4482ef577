#include "app/run/job_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pipebound::app {
namespace {

using TaskKind = planning::Task::Kind;

// These were fitted to the reference cases and to made-up fleets, for one defect at this cov.
constexpr double fitted_cov = 0.01;
constexpr double estimate_seconds = 0.001;
constexpr double search_seconds = 0.006;
constexpr double enclose_seconds = 0.015;
constexpr double digs_seconds = 0.02;
constexpr double nested_search_seconds = 0.05;  ///< Dates, levels and regrets.

/// A fleet's task searches a box and makes this many estimates, or a part of that for upper bounds.
constexpr double estimates_of_a_box = 4;
constexpr double upper_share = 0.3;

/// The part of an estimate that goes to design points, whatever its accuracy.
constexpr double setup_share = 0.6;

/// Alike defects share their design points, so time grows more slowly than their number.
constexpr double power_of_defects = 0.5;

constexpr double yearly_pressure_factor = 4;

/// Without inspections a defect needs only roots, and no lives.
constexpr double uninspected_factor = 0.1;

/// Starting MPI, reading and writing.
constexpr double seconds_alone = 1;

/// A job should not leave more than the rest of its ranks' time unused.
constexpr double least_efficiency = 0.7;

/// The guess may be several times too low, and a cluster's cores half as fast.
constexpr double time_limit_margin = 10;
constexpr int time_limit_step = 10;  ///< Minutes.

double seconds_of_kind(TaskKind kind, const planning::Study& study) {
  const double sampling = std::pow(fitted_cov / study.solver.target_cov, 2);
  switch (kind) {
    case TaskKind::estimate:
      return estimate_seconds * (setup_share + (1 - setup_share) * sampling);
    case TaskKind::search:
      return search_seconds;
    case TaskKind::enclose:
      return enclose_seconds;
    case TaskKind::digs:
      return digs_seconds;
    case TaskKind::dates:
    case TaskKind::tolerable:
    case TaskKind::regret:
    case TaskKind::workable:
    case TaskKind::next_run:
      break;
  }
  return nested_search_seconds;
}

double size_of(const planning::Study& study, const planning::Schedule& schedule) {
  const double defects = study.tally ? static_cast<double>(study.tally->size()) : 1;
  const bool needs_only_roots = schedule.times.empty() && !study.is_line() &&
                                !study.load.is_yearly && study.limit_state.empty();
  return std::pow(std::max(defects, 1.0), power_of_defects) *
         (study.load.is_yearly ? yearly_pressure_factor : 1) *
         (needs_only_roots ? uninspected_factor : 1);
}

/// No round ends before its longest task.
double elapsed_on(int ranks, const std::vector<std::vector<double>>& rounds) {
  double seconds = seconds_alone;
  for (const std::vector<double>& tasks : rounds) {
    if (tasks.empty()) continue;
    const double longest = *std::max_element(tasks.begin(), tasks.end());
    seconds += longest + (std::accumulate(tasks.begin(), tasks.end(), 0.0) - longest) / ranks;
  }
  return seconds;
}

std::string rough_duration(double seconds) {
  if (seconds < 1) return "under a second";
  if (seconds < 100) return fmt::format("roughly {:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("roughly {:.0f} minutes", seconds / 60);
  return fmt::format("roughly {:.0f} hours", seconds / 3600);
}

}  // namespace

double rough_seconds(const planning::Study& study, const planning::Task& task) {
  return seconds_of_kind(task.kind, study) * size_of(study, task.question.schedule);
}

double rough_seconds(const planning::Study& study, const planning::LineTask& task) {
  using Kind = planning::LineTask::Kind;
  const auto of = [&](TaskKind kind) { return seconds_of_kind(kind, study); };
  double seconds = of(TaskKind::estimate);
  if (task.level > 0)
    seconds = (task.kind == Kind::afresh ? 1 : upper_share) *
              (of(TaskKind::search) + estimates_of_a_box * seconds);
  if (task.repairs_by_date)
    seconds += static_cast<double>(task.schedule.times.size()) * of(TaskKind::estimate);
  if (!task.part) seconds *= static_cast<double>(study.models.size());
  if (study.joints && task.kind != Kind::afresh) seconds += of(TaskKind::digs);
  if (study.free_dates && task.kind == Kind::listed) seconds += of(TaskKind::dates);
  return seconds * size_of(study, task.schedule);
}

JobSize job_size_for(const std::vector<std::vector<double>>& rounds) {
  const double alone = elapsed_on(1, rounds);
  int ranks = 1;
  while (alone >= least_efficiency * 2 * ranks * elapsed_on(2 * ranks, rounds)) ranks *= 2;
  const double steps = time_limit_margin * elapsed_on(ranks, rounds) / 60 / time_limit_step;
  return {alone - seconds_alone, ranks, time_limit_step * static_cast<int>(std::ceil(steps))};
}

std::string describe(const JobSize& size) {
  return fmt::format(
      "Processor time: {}. On a cluster, try: sbatch --ntasks={} --time={}:{:02}:00\n",
      rough_duration(size.processor_seconds), size.ranks, size.minutes / 60, size.minutes % 60);
}

}  // namespace pipebound::app
