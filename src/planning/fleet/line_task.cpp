#include "pipebound/planning/line_task.hpp"

#include <algorithm>
#include <cmath>

#include "pipebound/random/key.hpp"
#include "planning/digs/dig_search.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

/// What a fleet reports or judges by.
std::vector<Quantity::Kind> reported_quantities(const Study& study) {
  using Kind = Quantity::Kind;
  std::vector kinds{Kind::cost, Kind::pf, Kind::repairs};
  for (const Quantity& rate : limited_rates(study.limits, study.years)) kinds.push_back(rate.kind);
  return kinds;
}

ScheduleResult bound_model(const Study& study, int model, const Question& question, double level,
                           bool upper_only) {
  const auto found = bound({{&study, model, {level}, question, upper_only}}, perform_here, "");
  ScheduleResult result;
  if (study.limits.max_rate) result.peak_rate.emplace();
  if (study.limits.has_targets()) result.target_share.emplace();
  put_totals(question, found[0].bounds[0], result);
  return result;
}

ScheduleResult bound_all_models(const Study& study, const Question& question, double level,
                                bool upper_only) {
  std::vector<ScheduleResult> by_model(study.models.size());
  std::vector<const ScheduleResult*> all;
  for (int model = 0; model < static_cast<int>(by_model.size()); ++model) {
    by_model[model] = bound_model(study, model, question, level, upper_only);
    all.push_back(&by_model[model]);
  }
  return envelope_of(all);
}

/// What a part leaves out is 0, and so within any limit.
ScheduleResult bound_afresh(Study study, const LineTask& task) {
  study.seed = random::Key(study.seed).with(1).bits();
  Question question{task.schedule};
  if (task.part) {
    question.quantities.push_back({task.part->quantity, study.years});
    return bound_model(study, task.part->model, question, task.level, false);
  }
  for (const auto kind : reported_quantities(study))
    question.quantities.push_back({kind, study.years});
  return bound_all_models(study, question, task.level, false);
}

/// Repairs are made only at inspections, so those of one date are what it adds to the earlier ones.
std::vector<Estimate> repairs_by_date(Study study, const Schedule& schedule) {
  constexpr double fewest_that_matter = 1e-3;
  study.solver.floor = std::max(study.solver.floor.value_or(0), fewest_that_matter);
  std::vector<Estimate> most(schedule.times.size());
  for (int model = 0; model < static_cast<int>(study.models.size()); ++model) {
    Question question{{{}, schedule.technique, schedule.rule, schedule.digs},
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

LineResult result_for(const Study& study, const LineTask& task, const Schedule& schedule) {
  ScheduleResult found;
  std::vector<LineBounds> bounds;
  if (task.kind == LineTask::Kind::afresh) {
    found = bound_afresh(study, task);
    bounds.push_back({found.cost, found.pf, found.repairs});
  } else {
    found = bound_all_models(study, judging_question(study, schedule), task.level, true);
  }
  LineResult result{schedule, static_cast<const Estimate&>(found.cost.upper), found.pf.upper.value,
                    is_admissible(found, study.limits), bounds};
  if (found.target_share && found.target_share->upper.value > 1)
    result.breach = found.target_share->upper.peak;
  if (task.repairs_by_date) result.repairs_by_date = repairs_by_date(study, schedule);
  return result;
}

LineResult result_with_digs(const Study& study, const LineTask& task, Schedule schedule) {
  DigSearch search(study, task.level, schedule);
  const auto result_of = [&](const Programme& programme) {
    schedule.digs = programme.digs;
    LineResult result = result_for(study, task, schedule);
    result.programme = programme;
    return result;
  };
  LineResult best = result_of(search.best());
  if (!best.admissible) return best;
  for (const Programme& programme : search.leaner()) best.leaner.push_back(result_of(programme));
  return best;
}

}  // namespace

LineResult perform_line_task(const Study& study, const LineTask& task) {
  Schedule schedule = task.schedule;
  if (task.kind == LineTask::Kind::listed && study.free_dates && !schedule.times.empty()) {
    if (study.joints) schedule.digs = DigSearch(study, task.level, schedule).best().digs;
    const double level = study.free_dates->worst_case ? task.level : 0;
    schedule.times = perform(study, {Task::Kind::dates, 0, level, {schedule}}).times;
  }
  return study.joints && task.kind != LineTask::Kind::afresh
             ? result_with_digs(study, task, schedule)
             : result_for(study, task, schedule);
}

std::size_t line_size(const Study& study) {
  return (study.tally ? study.tally->size() : 1) * study.models.size();
}

std::vector<LineTask> parts_of(const Study& study, const LineTask& afresh) {
  // Parts repeat some work, so only large lines have them.
  constexpr std::size_t largest_whole = 200;
  if (line_size(study) <= largest_whole) return {afresh};
  std::vector<LineTask> parts;
  for (int model = 0; model < static_cast<int>(study.models.size()); ++model) {
    for (const auto kind : reported_quantities(study))
      parts.push_back({afresh.kind, afresh.schedule, afresh.level, false, {{model, kind}}});
  }
  parts.back().repairs_by_date = afresh.repairs_by_date;
  return parts;
}

void add_part(LineResult& whole, const LineTask& task, LineResult part) {
  using Kind = Quantity::Kind;
  if (!task.part || whole.bounds.empty()) {
    whole = std::move(part);
    return;
  }
  LineBounds& bounds = whole.bounds.front();
  for (const auto& [kind, field] : {std::pair{Kind::cost, &LineBounds::cost},
                                    {Kind::pf, &LineBounds::pf},
                                    {Kind::repairs, &LineBounds::repairs}}) {
    if (kind != task.part->quantity) continue;
    if (task.part->model == 0) bounds.*field = part.bounds.front().*field;
    widen(bounds.*field, part.bounds.front().*field);
  }
  whole.upper_cost = static_cast<const Estimate&>(bounds.cost.upper);
  whole.upper_pf = bounds.pf.upper.value;
  whole.admissible = whole.admissible && part.admissible;
  if (task.repairs_by_date) whole.repairs_by_date = std::move(part.repairs_by_date);
}

}  // namespace pipebound::planning
