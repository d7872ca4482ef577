#include <algorithm>
#include <stdexcept>

#include "pipebound/planning/forecast.hpp"
#include "planning/bounds/tasks.hpp"
#include "planning/bounds/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

struct Trial {
  double level;
  double excess;  ///< ln(upper bound / limit).
  double cov;
};

}  // namespace

TaskResult find_tolerable_level(const Study& study, const Task& task, const Limits& limits) {
  TaskResult result;
  const auto attempt = [&](double level) {
    const Bounded found =
        bound({{&study, task.model, {level}, task.question, true}}, perform_here, "")[0];
    result.answer.evaluations += found.evaluations[0];
    Trial worst{level, -HUGE_VAL, 0};
    for (std::size_t q = 0; q < found.bounds[0].size(); ++q) {
      const Value& upper = found.bounds[0][q].upper;
      const double value = std::max(upper.value, 1e-100);
      const double excess =
          std::log(value / limit_on(limits, task.question.quantities[q].kind).value());
      if (excess > worst.excess) worst = {level, excess, upper.se / value};
    }
    return worst;
  };

  Trial low = attempt(0);
  if (low.excess > 0) return result;
  Trial high = low;
  try {
    while (high.excess <= 0 && high.level < greatest_level) {
      low = high;
      high = attempt(std::clamp(2 * low.level, tuning::first_level, greatest_level));
    }
  } catch (const std::domain_error&) {
    // A wider box holds distributions that do not exist, so this is as far as levels go.
  }
  if (high.excess <= 0) {
    result.answer.values = {{high.level, 0, reliability::Status::approximate}};
    return result;
  }

  // Narrow the bracket only while its ends differ by much more than their noise, since the slope
  // between them turns that noise into the level's standard error.
  const auto crossing = [&] { return low.excess / (low.excess - high.excess); };
  const auto noise = [&] { return std::max(low.cov, high.cov); };
  for (int step = 0;
       step < tuning::most_level_steps &&
       high.excess - low.excess > std::max(tuning::bracket_sigmas * noise(), tuning::least_bracket);
       ++step) {
    const double fraction =
        std::clamp(crossing() + (crossing() < 0.5 ? tuning::overshoot : -tuning::overshoot),
                   tuning::least_level_step, tuning::greatest_level_step);
    const Trial trial = attempt(std::lerp(low.level, high.level, fraction));
    (trial.excess > 0 ? high : low) = trial;
  }
  const double width = high.level - low.level;
  const double se = std::min(noise() / (high.excess - low.excess), 1.0) * width;
  const Estimate level{low.level + crossing() * width, se};
  result.answer.values = {study.solver.accuracy(false).judged(level)};
  return result;
}

}  // namespace pipebound::planning
