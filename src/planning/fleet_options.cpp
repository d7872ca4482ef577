// The schedules that each line of a fleet may choose from.
#include <algorithm>
#include <limits>

#include "pipebound/planning/fleet.hpp"

namespace pipebound::planning {
namespace {

/// Limits push a line to fewer inspections than it would like, and seldom to more. So schedules
/// with more than this many beyond its best are moved only out of blackout years.
constexpr std::size_t extra_inspections_staggered = 2;

std::size_t most_inspections_staggered(const std::vector<LineResult>& options) {
  const LineResult* best = nullptr;
  for (const LineResult& option : options) {
    if (option.admissible && (best == nullptr || option.upper_cost.value < best->upper_cost.value))
      best = &option;
  }
  return best == nullptr ? std::numeric_limits<std::size_t>::max()
                         : best->schedule.times.size() + extra_inspections_staggered;
}

std::vector<Schedule> staggered_schedules(const FleetLine& line, int most_shift,
                                          const std::vector<LineResult>& listed) {
  const std::size_t most_inspections = most_inspections_staggered(listed);
  std::vector<Schedule> all;
  for (const LineResult& option : listed) all.push_back(option.schedule);
  for (const LineResult& option : listed) {
    Schedule schedule = option.schedule;
    const int shift = schedule.times.size() <= most_inspections ? most_shift : 0;
    for (auto& times : staggered(schedule.times, line.study.years, shift, line.blackout)) {
      schedule.times = std::move(times);
      if (std::find(all.begin(), all.end(), schedule) == all.end()) all.push_back(schedule);
    }
  }
  all.erase(all.begin(), all.begin() + std::ssize(listed));
  return all;
}

}  // namespace

std::vector<std::vector<LineResult>> line_options(const Fleet& fleet,
                                                  const LineExecutor& executor) {
  std::vector<std::vector<LineResult>> options(fleet.lines.size());
  const auto add_options = [&](const std::string& label, LineTask::Kind kind,
                               const auto& schedules_of) {
    std::vector<LineJob> jobs;
    for (std::size_t i = 0; i < options.size(); ++i) {
      for (Schedule& schedule : schedules_of(i)) {
        jobs.push_back({&fleet.lines[i], {kind, std::move(schedule), fleet.lines[i].level()}});
      }
    }
    std::vector<LineResult> results = executor(label, jobs);
    for (std::size_t k = 0; k < jobs.size(); ++k) {
      options[jobs[k].line - fleet.lines.data()].push_back(std::move(results[k]));
    }
  };
  add_options("Costing each line's schedules", LineTask::Kind::listed,
              [&](std::size_t i) { return fleet.lines[i].study.schedules(); });
  if (!fleet.stagger) return options;
  add_options("Costing staggered schedules", LineTask::Kind::staggered, [&](std::size_t i) {
    return staggered_schedules(fleet.lines[i], fleet.stagger_years, options[i]);
  });
  return options;
}

}  // namespace pipebound::planning
