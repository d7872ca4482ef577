#include "planning/schedule/advice_grounds.hpp"

#include <algorithm>
#include <map>
#include <memory>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/bounds/tuning.hpp"
#include "planning/digs/dig_search.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

/// All of them for an envelope.
std::vector<int> models_of(const Study& study, const Plan& plan, const PlanCase& plan_case) {
  std::vector<int> models;
  for (int model = 0; model < std::ssize(study.models); ++model) {
    if (!plan.envelope.empty() || model == plan_case.model) models.push_back(model);
  }
  return models;
}

void add_latest_run(TaskBatch& batch, const Study& study, int model, PlanCase& plan_case) {
  const ScheduleResult& chosen = plan_case.schedules[plan_case.recommended.value()];
  const Question digs_alone{{{}, 0, 0, chosen.schedule.digs}};
  // The years are whole, so the schedule's own date may be a little later and still hold.
  const double planned =
      is_admissible(chosen, study.limits) ? next_run_of(study, chosen.schedule) : 0;
  const double longest = study.limits.max_interval.value_or(HUGE_VAL);
  batch.add(Job{&study, {Task::Kind::next_run, model, plan_case.level, digs_alone}},
            [&plan_case, planned, longest](TaskResult& found) {
              const double time = found.times.empty() ? 0 : found.times.front();
              plan_case.latest_next_run =
                  std::min(plan_case.latest_next_run.value_or(longest), std::max(time, planned));
            });
}

void add_rules_alone(TaskBatch& batch, const Study& study, int model, PlanCase& plan_case) {
  Schedule schedule = plan_case.schedules[shown_schedule(plan_case)].schedule;
  schedule.digs = digs_by_rules_alone(study, schedule);
  const Question question = totals_question(study, schedule);
  batch.add(
      BoundsRequest{
          &study, model, {plan_case.level}, question, false, outer_goals(study, question, true)},
      [&plan_case, question](Bounded& found) {
        ScheduleResult result;
        put_totals(question, found.bounds[0], result);
        plan_case.rules_alone =
            plan_case.rules_alone ? envelope_of({&*plan_case.rules_alone, &result}) : result;
      });
}

Shortfall nearest_to_control(const Study& study, const PlanCase& plan_case) {
  const Limits limits = control_limits(study);
  Shortfall nearest;
  std::pair<bool, double> least{true, HUGE_VAL};
  for (int i = 0; i < std::ssize(plan_case.schedules); ++i) {
    const ScheduleResult& result = plan_case.schedules[i];
    Shortfall own{i};
    double greatest = 0;
    for (const Quantity& quantity : limited_quantities(limits, study.years)) {
      const double limit = limit_on(limits, quantity.kind).value();
      const double share = bounds_of(result, quantity.kind).upper.value / limit;
      if (share > std::max(greatest, 1.0)) own = {i, quantity.kind, limit};
      greatest = std::max(greatest, share);
    }
    // Of those whose Pf rounds to 1, the one with more inspections is the safer.
    if (const std::pair rank{!keeps_calendar(result, limits), greatest}; rank <= least) {
      least = rank;
      nearest = own;
    }
  }
  return nearest;
}

/// From the worst point, each variable in turn goes back to its centre.
void add_causes(TaskBatch& batch, const Study& study, const PlanCase& plan_case,
                Shortfall& shortfall) {
  const ScheduleResult& result = plan_case.schedules[shortfall.schedule];
  // A line's Pf stops at 1, and its failures go on showing what matters.
  const bool is_pf = shortfall.quantity == Quantity::Kind::pf;
  const Quantity quantity{is_pf && study.is_line() ? Quantity::Kind::failures : *shortfall.quantity,
                          study.years};
  const Bounds& bounds = is_pf ? result.failures : bounds_of(result, quantity.kind);
  const random::Box box = parameter_box(study, bounds.upper.model, plan_case.level);
  const auto falls = std::make_shared<std::multimap<double, std::string, std::greater<>>>();
  const double least_fall =
      std::max(tuning::least_cause_share * (bounds.upper.value - bounds.nominal.value),
               tuning::cause_sigmas * bounds.upper.se);
  const random::Point worst = point_of(box, bounds.upper.at);
  for (int variable = 0; variable < std::ssize(box.variables()); ++variable) {
    random::Point point = worst;
    for (int axis = 0; axis < box.dimension(); ++axis) {
      if (box.variable_of(axis) == variable) point[axis] = 0.5;
    }
    if (point == worst) continue;
    batch.add(Job{&study,
                  {Task::Kind::estimate,
                   bounds.upper.model,
                   plan_case.level,
                   {result.schedule, {quantity}},
                   point}},
              [=, &shortfall, upper = bounds.upper.value,
               name = box.variables()[variable].name](TaskResult& found) {
                if (const double fall = upper - found.answer.values[0].value; fall > least_fall)
                  falls->emplace(fall, name);
                shortfall.variables.clear();
                for (const auto& [fall, cause] : *falls) shortfall.variables.push_back(cause);
              });
  }
}

/// The deck's own levels, and between them the level at which the nearest schedule stops working.
void add_workable_level(TaskBatch& batch, const Study& study, const std::vector<int>& models,
                        const PlanCase& plan_case, Plan& plan) {
  Shortfall& shortfall = plan.shortfall.value();
  const std::vector<PlanCase>& cases = plan.envelope.empty() ? plan.cases : plan.envelope;
  for (const double level : study.levels) {
    const auto fails = [level](const PlanCase& other) {
      return other.level == level && !other.controls_risk;
    };
    if (std::none_of(cases.begin(), cases.end(), fails) &&
        !(shortfall.workable_level && shortfall.workable_level->value > level))
      shortfall.workable_level = {level, 0, reliability::Status::approximate};
  }
  const ScheduleResult& nearest = plan_case.schedules[shortfall.schedule];
  if (plan_case.level == 0 || !keeps_calendar(nearest, study.limits)) return;
  const Question question{nearest.schedule, limited_quantities(control_limits(study), study.years)};
  const auto levels = std::make_shared<std::vector<Estimate>>();
  for (const int model : models) {
    batch.add(Job{&study, {Task::Kind::workable, model, 0, question}},
              [&shortfall, levels, count = models.size()](TaskResult& found) {
                levels->insert(levels->end(), found.answer.values.begin(),
                               found.answer.values.end());
                if (levels->size() < count) return;
                const Estimate least = *std::min_element(
                    levels->begin(), levels->end(),
                    [](const Estimate& a, const Estimate& b) { return a.value < b.value; });
                if (!shortfall.workable_level || least.value > shortfall.workable_level->value)
                  shortfall.workable_level = least;
              });
  }
}

}  // namespace

void add_advice_grounds(TaskBatch& batch, const Study& study, Plan& plan) {
  std::vector<PlanCase>& cases = plan.envelope.empty() ? plan.cases : plan.envelope;
  PlanCase& plan_case = cases[&governing_case(plan) - cases.data()];
  const std::vector<int> models = models_of(study, plan, plan_case);
  for (const int model : models) {
    if (plan_case.recommended && study.is_line() &&
        !limited_rates(study.limits, study.years).empty())
      add_latest_run(batch, study, model, plan_case);
    if (study.regulation && study.joints) add_rules_alone(batch, study, model, plan_case);
  }
  if (plan_case.controls_risk) return;
  plan.shortfall = nearest_to_control(study, plan_case);
  if (!plan.shortfall->quantity) return;
  add_causes(batch, study, plan_case, *plan.shortfall);
  add_workable_level(batch, study, models, plan_case, plan);
}

}  // namespace pipebound::planning
