#include "pipebound/planning/line_task.hpp"

#include <algorithm>
#include <cmath>

#include "pipebound/random/key.hpp"
#include "planning/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

/// Only what the choice of a schedule depends on.
Question judging_question(const Study& study, const Schedule& schedule) {
  Question question{schedule, {{Quantity::Kind::cost, study.years}}};
  if (study.limits.max_pf) question.quantities.push_back({Quantity::Kind::pf, study.years});
  if (study.limits.max_rate)
    question.quantities.push_back({Quantity::Kind::peak_rate, study.years});
  return question;
}

ScheduleResult bound_all_models(const Study& study, const Question& question, double level,
                                bool upper_only) {
  std::vector<ScheduleResult> by_model(study.models.size());
  std::vector<const ScheduleResult*> all;
  for (int model = 0; model < static_cast<int>(by_model.size()); ++model) {
    const auto found = bound({{&study, model, {level}, question, upper_only}}, perform_here, "");
    put_totals(question, found[0].bounds[0], by_model[model]);
    all.push_back(&by_model[model]);
  }
  return envelope_of(all);
}

/// Repairs are made only at inspections, so those of one date are what it adds to the earlier ones.
std::vector<Estimate> repairs_by_date(Study study, const Schedule& schedule) {
  constexpr double fewest_that_matter = 1e-3;
  study.solver.floor = std::max(study.solver.floor.value_or(0), fewest_that_matter);
  std::vector<Estimate> most(schedule.times.size());
  for (int model = 0; model < static_cast<int>(study.models.size()); ++model) {
    Question question{{{}, schedule.technique, schedule.rule},
                      {{Quantity::Kind::repairs, study.years}}};
    Estimate before;
    for (std::size_t i = 0; i < most.size(); ++i) {
      question.schedule.times.push_back(schedule.times[i]);
      const Answer answer = perform(study, {Task::Kind::estimate, model, 0, question}).answer;
      Estimate so_far = answer.values[0];
      so_far.value -= answer.repaired_at_once;
      const double added = std::max(so_far.value - before.value, 0.0);
      if (added >= most[i].value)
        most[i] = {added, std::hypot(so_far.se, before.se), so_far.status};
      before = so_far;
    }
  }
  return most;
}

}  // namespace

LineResult perform_line_task(const Study& study, const LineTask& task) {
  Schedule schedule = task.schedule;
  if (task.kind == LineTask::Kind::listed && study.free_dates && !schedule.times.empty()) {
    const double level = study.free_dates->worst_case ? task.level : 0;
    schedule.times = perform(study, {Task::Kind::dates, 0, level, {schedule}}).times;
  }

  ScheduleResult found;
  std::vector<LineBounds> bounds;
  if (task.kind == LineTask::Kind::afresh) {
    Study reseeded = study;
    reseeded.seed = random::Key(study.seed).with(1).bits();
    found = bound_all_models(reseeded, totals_question(study, schedule), task.level, false);
    bounds.push_back({found.cost, found.pf, found.repairs});
  } else {
    found = bound_all_models(study, judging_question(study, schedule), task.level, true);
  }
  LineResult result{schedule, static_cast<const Estimate&>(found.cost.upper), found.pf.upper.value,
                    is_admissible(found, study.limits), bounds};
  if (task.repairs_by_date) result.repairs_by_date = repairs_by_date(study, schedule);
  return result;
}

}  // namespace pipebound::planning
