// The schedules that each line of a fleet may choose from.
#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>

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

/// Free dates keep their least gap from each other, and from both ends of the mission.
bool keeps_least_gap(const Study& study, const std::vector<double>& times) {
  if (!study.free_dates) return true;
  const double least = study.free_dates->least_gap * (1 - 1e-9);
  double before = 0;
  for (const double time : times) {
    if (time - std::exchange(before, time) < least) return false;
  }
  return study.years - before >= least;
}

std::vector<Schedule> staggered_schedules(const FleetLine& line, int most_shift,
                                          const std::vector<LineResult>& listed) {
  const std::size_t most_inspections = most_inspections_staggered(listed);
  std::vector<Schedule> all;
  for (const LineResult& option : listed)
    all.push_back({option.schedule.times, option.schedule.technique, option.schedule.rule});
  for (std::size_t i = 0; i < listed.size(); ++i) {
    Schedule schedule = all[i];
    const int shift = schedule.times.size() <= most_inspections ? most_shift : 0;
    for (auto& times : staggered(schedule.times, line.study.years, shift, line.blackout)) {
      if (!keeps_least_gap(line.study, times)) continue;
      schedule.times = std::move(times);
      if (std::find(all.begin(), all.end(), schedule) == all.end()) all.push_back(schedule);
    }
  }
  all.erase(all.begin(), all.begin() + std::ssize(listed));
  return all;
}

/// Gathers each line's options. Its staggered ones are asked for once its listed ones are in.
class OptionGatherer {
 public:
  explicit OptionGatherer(const Fleet& fleet) : fleet_(fleet), options_(fleet.lines.size()) {}

  std::vector<std::vector<LineResult>> gather(const LinePipeline& pipeline) {
    std::vector<LineJob> jobs;
    for (const std::size_t line : largest_first(fleet_)) {
      ask(line, LineTask::Kind::listed, fleet_.lines[line].study.schedules(), jobs);
    }
    listed_ = jobs.size();
    const auto take_next = [this](LineResult result) { return take(std::move(result)); };
    pipeline(std::move(jobs), {{"Costing each line's schedules", take_next},
                               {"Costing staggered schedules", take_next}});
    return std::move(options_);
  }

 private:
  void ask(std::size_t line, LineTask::Kind kind, std::vector<Schedule> schedules,
           std::vector<LineJob>& jobs) {
    const FleetLine& fleet_line = fleet_.lines[line];
    for (Schedule& schedule : schedules) {
      jobs.push_back(
          {&fleet_line,
           {kind, std::move(schedule), fleet_line.level(), fleet_.spend_includes_repairs}});
      line_of_job_.push_back(line);
    }
  }

  std::vector<LineJob> take(LineResult result) {
    const std::size_t line = line_of_job_[taken_++];
    std::vector<LineResult> leaner = std::move(result.leaner);
    result.leaner.clear();
    options_[line].push_back(std::move(result));
    std::move(leaner.begin(), leaner.end(), std::back_inserter(options_[line]));
    const bool has_its_listed =
        taken_ == listed_ || (taken_ < listed_ && line_of_job_[taken_] != line);
    std::vector<LineJob> jobs;
    if (fleet_.stagger && has_its_listed) {
      ask(line, LineTask::Kind::staggered,
          staggered_schedules(fleet_.lines[line], fleet_.stagger_years, options_[line]), jobs);
    }
    return jobs;
  }

  const Fleet& fleet_;
  std::vector<std::vector<LineResult>> options_;
  std::vector<std::size_t> line_of_job_;
  std::size_t listed_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace

std::vector<std::size_t> largest_first(const Fleet& fleet) {
  std::vector<std::size_t> order(fleet.lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t i) { return line_size(fleet.lines[i].study); });
  return order;
}

LinePipeline round_by_round(LineExecutor executor) {
  return [executor = std::move(executor)](std::vector<LineJob> jobs,
                                          const std::vector<LineRound>& rounds) {
    for (const LineRound& round : rounds) {
      if (jobs.empty()) return;
      for (LineResult& result : executor(round.label, std::exchange(jobs, {}))) {
        for (LineJob& job : round.take(std::move(result))) jobs.push_back(std::move(job));
      }
    }
  };
}

std::vector<std::vector<LineResult>> line_options(const Fleet& fleet,
                                                  const LinePipeline& pipeline) {
  return OptionGatherer(fleet).gather(pipeline);
}

std::vector<std::vector<LineResult>> line_options(const Fleet& fleet,
                                                  const LineExecutor& executor) {
  return line_options(fleet, round_by_round(executor));
}

}  // namespace pipebound::planning
