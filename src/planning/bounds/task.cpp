#include <algorithm>
#include <bit>

#include "planning/bounds/tasks.hpp"
#include "planning/estimate/estimator.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

using reliability::Goal;

/// The first axis along which some goal knows no trend, or the dimension if there is none.
int first_free_axis(const std::vector<Goal>& goals) {
  auto first = static_cast<std::ptrdiff_t>(goals.front().trends.size());
  for (const Goal& goal : goals) {
    const auto& trends = goal.trends;
    first = std::min(first, std::find(trends.begin(), trends.end(), reliability::Trend::unknown) -
                                trends.begin());
  }
  return static_cast<int>(first);
}

TaskResult search_sub_box(const Study& study, const Task& task) {
  const random::Box box = parameter_box(study, task.model, task.level);
  std::vector<Goal> open = task_goals(study, task, box);
  const int count = sub_box_count(study, open);
  const int axis = count > 1 ? first_free_axis(open) : 0;
  std::erase_if(open, [](const Goal& goal) { return goal.is_settled(); });

  const auto estimator = estimator_for(study, task.model, task.question);
  const random::Key key = task_key(study, task);
  const auto response = [&](const random::Point& point, bool careful) {
    return estimator->coarse_estimate(box.at(point), task.question, key, careful);
  };
  estimator->prepare_search(spanning_points(box), task.question, key);
  std::vector<bool> is_free(box.dimension());
  for (const Goal& goal : open) {
    for (int i = 0; i < box.dimension(); ++i)
      is_free[i] = is_free[i] || goal.trends[i] == reliability::Trend::unknown;
  }
  TaskResult result;
  result.candidates =
      search_noisy(response, estimator->reweighter(box, is_free, task.question, key), open,
                   reliability::slice(box.dimension(), axis, task.part, count), resolution(study),
                   estimator->noise_margin());
  result.answer.evaluations = estimator->evaluations();
  return result;
}

TaskResult estimate_point(const Study& study, const Task& task) {
  const random::Box box = parameter_box(study, task.model, task.level);
  const random::Key key =
      with_numbers(with_numbers(task_key(study, task), {task.level}), task.point);
  const auto variables = box.at(task.point.empty() ? box.centre() : task.point);
  return {estimator_for(study, task.model, task.question)->estimate(variables, task.question, key)};
}

}  // namespace

random::Key with_numbers(random::Key key, const std::vector<double>& numbers) {
  for (const double number : numbers) key = key.with(std::bit_cast<std::uint64_t>(number));
  return key;
}

random::Key task_key(const Study& study, const Task& task) {
  const Schedule& schedule = task.question.schedule;
  const int model = study.models.empty() ? -1 : static_cast<int>(study.models.at(task.model));
  return with_numbers(
      random::Key(study.seed).with(task.kind, model, schedule.technique, schedule.rule),
      schedule.times);
}

int sub_box_count(const Study& study, const std::vector<Goal>& goals) {
  if (std::all_of(goals.begin(), goals.end(), [](const Goal& goal) { return goal.is_settled(); }))
    return 0;
  return first_free_axis(goals) < static_cast<int>(goals.front().trends.size())
             ? study.solver.sub_boxes
             : 1;
}

std::vector<Goal> task_goals(const Study& study, const Task& task, const random::Box& box) {
  std::vector<Goal> all = goals(study, task.model, box, task.question);
  if (task.upper_only) std::erase_if(all, [](const Goal& goal) { return !goal.greatest; });
  return all;
}

TaskResult perform(const Study& study, const Task& task) {
  switch (task.kind) {
    case Task::Kind::search:
      return search_sub_box(study, task);
    case Task::Kind::dates:
      return optimise_dates(study, task);
    case Task::Kind::tolerable:
      return find_tolerable_level(study, task, study.limits);
    case Task::Kind::workable:
      return find_tolerable_level(study, task, control_limits(study));
    case Task::Kind::digs:
      return choose_digs(study, task);
    case Task::Kind::next_run:
      return find_latest_run(study, task);
    case Task::Kind::regret:
      return find_regrets(study, task);
    case Task::Kind::enclose:
      return enclose_part(study, task);
    case Task::Kind::estimate:
      break;
  }
  return estimate_point(study, task);
}

std::vector<TaskResult> perform_here(const std::string& /*label*/, const std::vector<Job>& jobs) {
  std::vector<TaskResult> results;
  results.reserve(jobs.size());
  for (const Job& job : jobs) results.push_back(perform(*job.study, job.task));
  return results;
}

}  // namespace pipebound::planning
