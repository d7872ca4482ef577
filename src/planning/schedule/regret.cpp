#include <algorithm>
#include <map>

#include "planning/bounds/tasks.hpp"
#include "planning/bounds/tuning.hpp"
#include "planning/estimate/estimator.hpp"

namespace pipebound::planning {

TaskResult find_regrets(const Study& study, const Task& task) {
  using reliability::Trend;
  const random::Box box = parameter_box(study, task.model, task.level);
  const random::Key key = task_key(study, task);
  std::vector<Question> questions;
  std::map<int, std::unique_ptr<Estimator>>
      estimators;  // By repair rule, which picks a tally's rows.
  for (const Schedule& rival : task.rivals) {
    questions.push_back({rival, {{Quantity::Kind::cost, study.years}}});
    auto& estimator = estimators[rival.rule];
    if (estimator) continue;
    estimator = estimator_for(study, task.model, questions.back());
    estimator->prepare_search(spanning_points(box), questions.back(), key);
  }
  const auto costs_at = [&](const random::Point& point, bool careful) {
    std::vector<double> costs;
    for (const Question& question : questions) {
      costs.push_back(estimators[question.schedule.rule]
                          ->coarse_estimate(box.at(point), question, key, careful)[0]
                          .value);
    }
    return costs;
  };

  const std::vector<double> central = costs_at(box.centre(), false);
  const double offset = tuning::regret_offset * *std::min_element(central.begin(), central.end());
  const auto regrets = [&](const random::Point& point, bool careful) {
    std::vector<double> values = costs_at(point, careful);
    const double least = *std::min_element(values.begin(), values.end());
    for (double& value : values) value += offset - least;
    return values;
  };
  // Too few inspections are regretted on weak pipe and too many on strong, so each of the two
  // tasks starts from one of those.
  Question inspected = questions.front();
  inspected.schedule.times = {0.5 * study.years};
  std::vector<Trend> trends = goals(study, task.model, box, inspected)[0].trends;
  for (Trend& trend : trends) {
    if (task.part == 0 || trend == Trend::unknown) continue;
    trend = trend == Trend::usually_rises ? Trend::usually_falls : Trend::usually_rises;
  }
  std::vector<reliability::Goal> worst;
  for (int rival = 0; rival < static_cast<int>(questions.size()); ++rival)
    worst.push_back({rival, true, trends});

  TaskResult result;
  const reliability::SubBox whole{random::Point(box.dimension(), 0),
                                  random::Point(box.dimension(), 1)};
  result.candidates =
      search(regrets, worst, whole, resolution(study), estimators.begin()->second->noise_margin());
  for (std::size_t rival = 0; rival < questions.size(); ++rival) {
    const auto& [point, values] = result.candidates[rival];
    const auto best =
        static_cast<std::size_t>(std::min_element(values.begin(), values.end()) - values.begin());
    const auto cost = [&, &point = point](std::size_t which) {
      const Question& question = questions[which];
      const Answer answer = estimators[question.schedule.rule]->estimate(
          box.at(point), question, key.with(task.part, rival, which));
      result.answer.evaluations += answer.evaluations;
      return answer.values[0];
    };
    Estimate regret;
    if (best != rival) {
      const Estimate rival_cost = cost(rival);
      const Estimate least = cost(best);
      regret = {std::max(rival_cost.value - least.value, 0.0), std::hypot(rival_cost.se, least.se),
                std::max(rival_cost.status, least.status)};
    }
    result.answer.values.push_back(regret);
  }
  for (const auto& entry : estimators) result.answer.evaluations += entry.second->evaluations();
  return result;
}

}  // namespace pipebound::planning
