#include "app/run/task_count.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "app/run/job_size.hpp"
#include "app/terminal/text_table.hpp"
#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/planning/plan.hpp"

namespace pipebound::app {
namespace {

/// Whether the made-up results call for few further tasks, for many, or for those that explain why
/// no schedule controls the risk.
enum class Outcome { few, many, uncontrolled };

/// Each round's label and the rough seconds of its tasks.
using Rounds = std::vector<std::pair<std::string, std::vector<double>>>;

void add_round(const std::string& label, const std::vector<planning::Job>& jobs, Rounds& rounds) {
  std::vector<double>& seconds = rounds.emplace_back(label, 0).second;
  for (const auto& [study, task] : jobs) seconds.push_back(rough_seconds(*study, task));
}

void add_round(const std::string& label, const std::vector<planning::LineJob>& jobs,
               Rounds& rounds) {
  std::vector<double>& seconds = rounds.emplace_back(label, 0).second;
  for (const auto& [line, task] : jobs) seconds.push_back(rough_seconds(line->study, task));
}

/// Within any limit, and the lower the more inspections there are.
double made_up_value(const planning::Schedule& schedule) {
  return 1e-100 / static_cast<double>(schedule.times.size() + 1);
}

/// A search finds all its bounds at one point of the box, or else each at a point of its own.
planning::TaskResult made_up_result(const planning::Job& job, Outcome outcome) {
  const planning::Task& task = job.task;
  const std::size_t count = std::max(task.question.quantities.size(), task.rivals.size());
  planning::TaskResult result;
  result.times = task.question.schedule.times;
  const double value = made_up_value(task.question.schedule);
  result.answer.values.resize(count, {outcome == Outcome::uncontrolled ? 1 / value : value});
  if (task.kind == planning::Task::Kind::estimate || task.kind == planning::Task::Kind::digs)
    return result;

  const random::Box box = planning::parameter_box(*job.study, task.model, task.level);
  if (task.kind == planning::Task::Kind::enclose) {
    result.answer.values[0] = {task.aim.wanted};
    if (outcome == Outcome::many) result.candidates.push_back({box.centre(), {0}});
    return result;
  }
  // A point that is estimated anyway adds no task.
  random::Point shared = box.centre();
  if (task.kind == planning::Task::Kind::search) {
    for (const auto& goal : planning::goals(*job.study, task.model, box, task.question)) {
      if (goal.is_settled() && goal.greatest) shared = goal.corner();
    }
  }
  for (std::size_t bound = 0; bound < 2 * count; ++bound) {
    reliability::Candidate candidate{shared, std::vector<double>(count, 1)};
    if (outcome != Outcome::few) {
      std::fill(candidate.point.begin(), candidate.point.end(), 1 / static_cast<double>(bound + 2));
      candidate.values[bound / 2] = bound % 2 == 0 ? 0.1 : 10;
    }
    result.candidates.push_back(std::move(candidate));
  }
  return result;
}

planning::Executor counting_executor(Outcome outcome, Rounds& rounds) {
  return [outcome, &rounds](const std::string& label, const std::vector<planning::Job>& jobs) {
    add_round(label, jobs, rounds);
    std::vector<planning::TaskResult> results;
    for (const planning::Job& job : jobs) results.push_back(made_up_result(job, outcome));
    return results;
  };
}

/// A line's best schedule has its fewest inspections, or else its most.
planning::LineExecutor counting_line_executor(Outcome outcome, Rounds& rounds) {
  return [outcome, &rounds](const std::string& label, const std::vector<planning::LineJob>& jobs) {
    add_round(label, jobs, rounds);
    std::vector<planning::LineResult> results;
    for (const planning::LineJob& job : jobs) {
      const double value = made_up_value(job.task.schedule);
      results.push_back({job.task.schedule, {outcome == Outcome::many ? value : 1 / value}});
    }
    return results;
  };
}

/// 0 for a round that did not take place.
std::size_t tasks_in(const Rounds& rounds, const std::string& label) {
  const auto found = std::find_if(rounds.begin(), rounds.end(),
                                  [&](const auto& round) { return round.first == label; });
  return found == rounds.end() ? 0 : found->second.size();
}

std::string count_range(std::size_t few, std::size_t many) {
  return few == many ? std::to_string(few) : fmt::format("{} to {}", few, many);
}

std::string describe_rounds(const std::function<void(Outcome, Rounds&)>& rehearse) {
  Rounds few;
  Rounds many;
  Rounds uncontrolled;
  rehearse(Outcome::few, few);
  rehearse(Outcome::many, many);
  rehearse(Outcome::uncontrolled, uncontrolled);
  std::vector<std::vector<double>> seconds;
  for (const auto& round : many) seconds.push_back(round.second);
  for (const auto& [label, tasks] : uncontrolled) {
    if (tasks_in(many, label) == 0) many.emplace_back(label, 0);
  }
  TextTable table({"round, shared among the ranks", "tasks"});
  std::size_t few_in_all = 0;
  std::size_t many_in_all = 0;
  for (const auto& [label, tasks] : many) {
    const auto [least, most] =
        std::minmax({tasks_in(few, label), tasks.size(), tasks_in(uncontrolled, label)});
    if (most > 0) table.add_row({label, count_range(least, most)});
    few_in_all += least;
    many_in_all += most;
  }
  return fmt::format("{}Tasks: {}{}.\n{}", table.text(), count_range(few_in_all, many_in_all),
                     few_in_all == many_in_all ? "" : " or so, by what the earlier rounds find",
                     describe(job_size_for(seconds)));
}

std::string repeats_note(const std::vector<planning::Study>& studies) {
  const bool encloses = std::any_of(studies.begin(), studies.end(), [](const auto& study) {
    return study.solver.enclose != planning::Enclose::none;
  });
  return encloses ? "Enclosing is repeated where it finds a better point.\n" : "";
}

}  // namespace

std::string describe_plan_tasks(std::vector<planning::Study> studies) {
  bool seeks_change = false;
  for (planning::Study& study : studies)
    seeks_change = std::exchange(study.extras.schedule_change, false) || seeks_change;
  std::string text = describe_rounds([&](Outcome outcome, Rounds& rounds) {
    planning::plan(studies, counting_executor(outcome, rounds));
  });
  if (seeks_change) text += "analysis.schedule_change adds rounds until it finds its level.\n";
  return text + repeats_note(studies);
}

std::string describe_forecast_tasks(const std::vector<planning::Study>& studies) {
  return describe_rounds([&](Outcome outcome, Rounds& rounds) {
           planning::forecast(studies, counting_executor(outcome, rounds));
         }) +
         repeats_note(studies);
}

std::string describe_fleet_tasks(const planning::Fleet& fleet) {
  return describe_rounds([&](Outcome outcome, Rounds& rounds) {
    planning::line_options(fleet, counting_line_executor(outcome, rounds));
    std::vector<planning::LineJob> jobs;
    for (const planning::FleetLine& line : fleet.lines) {
      const planning::LineTask afresh{planning::LineTask::Kind::afresh,
                                      line.study.schedules().back(), line.level()};
      // Once if a line's chosen schedule is the fixed cycle, and otherwise once for each.
      for (const planning::LineTask& part : planning::parts_of(line.study, afresh))
        jobs.insert(jobs.end(), outcome == Outcome::few ? 1 : 2, {&line, part});
    }
    add_round("Bounding the calendar and the cycle", jobs, rounds);
  });
}

}  // namespace pipebound::app
