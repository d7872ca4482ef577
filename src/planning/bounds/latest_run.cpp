#include <algorithm>

#include "pipebound/planning/bounds.hpp"
#include "pipebound/planning/calendar.hpp"
#include "planning/bounds/tasks.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {

TaskResult find_latest_run(const Study& study, const Task& task) {
  TaskResult result;
  const auto holds_until = [&](int year) {
    const Question question{task.question.schedule,
                            limited_rates(study.limits, std::min<double>(year, study.years))};
    const Bounded found =
        bound({{&study, task.model, {task.level}, question, true}}, perform_here, "")[0];
    result.answer.evaluations += found.evaluations[0];
    for (std::size_t q = 0; q < question.quantities.size(); ++q) {
      if (found.bounds[0][q].upper.value > limit_on(study.limits, question.quantities[q].kind))
        return false;
    }
    return true;
  };
  int holds = 0;
  int broken = year_of(std::min(study.years, study.limits.max_interval.value_or(HUGE_VAL))) + 1;
  while (broken - holds > 1) {
    const int middle = (holds + broken) / 2;
    (holds_until(middle) ? holds : broken) = middle;
  }
  result.times = {std::min<double>(holds, study.years)};
  return result;
}

}  // namespace pipebound::planning
