#include "pipebound/planning/plan.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/bounds/follow_ups.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/advice_grounds.hpp"
#include "planning/schedule/proofs.hpp"
#include "planning/schedule/schedule_totals.hpp"
#include "planning/schedule/screening.hpp"

namespace pipebound::planning {
namespace {

/// Cases of one model that have the same schedules, and so can share their nominal values.
struct CaseGroup {
  const Study* study;
  std::span<PlanCase> cases;

  [[nodiscard]] int model() const { return cases.front().model; }
  [[nodiscard]] std::size_t size() const { return cases.front().schedules.size(); }
  [[nodiscard]] const Schedule& schedule(std::size_t i) const {
    return cases.front().schedules[i].schedule;
  }

  [[nodiscard]] std::vector<Schedule> schedules() const {
    std::vector<Schedule> all;
    for (std::size_t i = 0; i < size(); ++i) all.push_back(schedule(i));
    return all;
  }

  [[nodiscard]] std::vector<double> levels() const {
    std::vector<double> all;
    for (const PlanCase& plan_case : cases) all.push_back(plan_case.level);
    return all;
  }
};

void lay_out(const Study& study, Plan& result, std::vector<CaseGroup>& groups) {
  std::vector<ScheduleResult> schedules;
  for (const Schedule& schedule : study.schedules()) schedules.push_back({schedule});
  for (int model = 0; model < static_cast<int>(study.models.size()); ++model) {
    for (const double level : study.levels) result.cases.push_back({{model, level}, schedules});
  }
  const std::size_t together =
      study.joints || (study.free_dates && study.free_dates->worst_case) ? 1 : study.levels.size();
  for (std::size_t first = 0; first < result.cases.size(); first += together) {
    groups.push_back({&study, std::span(result.cases).subspan(first, together)});
  }
}

void add_dates(TaskBatch& batch, const CaseGroup& group) {
  const std::optional<FreeDates>& free_dates = group.study->free_dates;
  for (std::size_t i = 0; free_dates && i < group.size(); ++i) {
    if (group.schedule(i).times.empty()) continue;
    const double level = free_dates->worst_case ? group.cases.front().level : 0;
    batch.add(Job{group.study, {Task::Kind::dates, group.model(), level, {group.schedule(i)}}},
              [group, i](TaskResult& found) {
                for (PlanCase& plan_case : group.cases) {
                  plan_case.schedules[i].schedule.times = found.times;
                  plan_case.evaluations += found.answer.evaluations;
                }
              });
  }
}

/// One programme serves all the models of a level, wherever their dates agree.
void add_digs(TaskBatch& batch, const Study& study, Plan& plan) {
  std::map<std::tuple<double, std::size_t, std::vector<double>>, std::vector<PlanCase*>> sharing;
  for (PlanCase& plan_case : plan.cases) {
    for (std::size_t i = 0; i < plan_case.schedules.size(); ++i)
      sharing[{plan_case.level, i, plan_case.schedules[i].schedule.times}].push_back(&plan_case);
  }
  for (const auto& [shared, cases] : sharing) {
    const std::size_t i = std::get<std::size_t>(shared);
    batch.add(
        Job{&study,
            {Task::Kind::digs, 0, cases.front()->level, {cases.front()->schedules[i].schedule}}},
        [cases = cases, i](TaskResult& found) {
          for (PlanCase* plan_case : cases) {
            plan_case->schedules[i].schedule.digs = found.programme.digs;
            plan_case->schedules[i].programme = found.programme;
            plan_case->evaluations += found.answer.evaluations;
          }
        });
  }
}

void add_totals(TaskBatch& batch, const CaseGroup& group, std::size_t i) {
  const Question question = totals_question(*group.study, group.schedule(i));
  batch.add(BoundsRequest{group.study, group.model(), group.levels(), question, false,
                          outer_goals(*group.study, question, true)},
            [=](Bounded& found) {
              for (std::size_t level = 0; level < group.cases.size(); ++level) {
                PlanCase& plan_case = group.cases[level];
                put_totals(question, found.bounds[level], plan_case.schedules[i]);
                plan_case.schedules[i].repaired_at_once = found.nominal.repaired_at_once;
                plan_case.evaluations += found.evaluations[level];
                plan_case.method = found.nominal.method;
                plan_case.directions = std::max(plan_case.directions, found.nominal.directions);
              }
            });
}

void add_nominal_history(TaskBatch& batch, const CaseGroup& group, std::size_t i) {
  const Study& study = *group.study;
  const Question question = with_rates(study, history_question(study, group.schedule(i), false));
  batch.add(BoundsRequest{&study, group.model(), {}, question}, [=](Bounded& found) {
    for (PlanCase& plan_case : group.cases) {
      ScheduleResult& result = plan_case.schedules[i];
      for (std::size_t k = 0; k < group.study->report_times.size(); ++k) {
        const Value pf{found.nominal.values[k], {}, {}, plan_case.model};
        const double time = group.study->report_times[k];
        // One number has one estimate.
        result.history.push_back(
            {time, time == group.study->years ? result.pf : Bounds{pf, pf, pf}});
      }
      put_rates(found.nominal, result.history);
      plan_case.evaluations += found.nominal.evaluations;
    }
  });
}

void add_regrets(TaskBatch& batch, const CaseGroup& group) {
  for (PlanCase& plan_case : group.cases) {
    for (const int side : {0, 1}) {
      const Task task{Task::Kind::regret, plan_case.model, plan_case.level, {}, {}, side, false,
                      group.schedules()};
      batch.add(Job{group.study, task}, [&plan_case, study = group.study](TaskResult& found) {
        const random::Box box = parameter_box(*study, plan_case.model, plan_case.level);
        for (std::size_t i = 0; i < plan_case.schedules.size(); ++i) {
          std::optional<Value>& regret = plan_case.schedules[i].regret;
          if (regret && regret->value >= found.answer.values[i].value) continue;
          regret = {found.answer.values[i],
                    place_of(box, found.candidates[i].point),
                    {},
                    plan_case.model};
        }
        plan_case.evaluations += found.answer.evaluations;
      });
    }
  }
}

void recommend(const Study& study, PlanCase& plan_case) {
  plan_case.optima = choose(plan_case.schedules, study.limits);
  const std::array choices{&plan_case.optima.robust, &plan_case.optima.nominal,
                           &plan_case.optima.regret};
  plan_case.recommended = choices.at(static_cast<std::size_t>(study.choice))->index;
  const Limits limits = control_limits(study);
  plan_case.controls_risk =
      std::any_of(plan_case.schedules.begin(), plan_case.schedules.end(),
                  [&](const ScheduleResult& result) { return is_admissible(result, limits); });
  const double proved_cost = least_proved_cost(plan_case.schedules, study.limits);
  for (ScheduleResult& result : plan_case.schedules) {
    result.is_ruled_out =
        !keeps_calendar(result, study.limits) || is_beaten(result, study.limits, proved_cost);
  }
}

/// Bounds on the history of one schedule of a case, and its risk by feature.
void add_detail(TaskBatch& batch, const Study& study, PlanCase& plan_case, ScheduleResult& result) {
  Question question = history_question(study, result.schedule, false);
  std::erase_if(question.quantities, [&](const Quantity& q) { return q.time == study.years; });
  result.history_is_bounded = true;
  if (!question.quantities.empty()) {
    batch.add(BoundsRequest{&study, plan_case.model, {plan_case.level}, question},
              [&plan_case, &result](Bounded& found) {
                for (std::size_t k = 0; k < found.bounds[0].size(); ++k)
                  result.history[k].pf = found.bounds[0][k];
                plan_case.evaluations += found.evaluations[0];
              });
  }
  if (!study.tally) return;
  const Question by_feature{result.schedule, {{Quantity::Kind::failures, study.years}}, true};
  batch.add(BoundsRequest{&study, plan_case.model, {}, by_feature},
            [&plan_case, &result](Bounded& found) {
              result.by_feature = std::move(found.nominal.by_feature);
              plan_case.evaluations += found.nominal.evaluations;
            });
}

void add_follow_ups(TaskBatch& batch, const CaseGroup& group, std::deque<Study>& variants) {
  const Study& study = *group.study;
  std::map<int, std::vector<Case*>> by_recommendation;
  for (PlanCase& plan_case : group.cases) {
    const int shown = shown_schedule(plan_case);
    ScheduleResult& result = plan_case.schedules[shown];
    by_recommendation[shown].push_back(&plan_case);
    if (study.extras.history) add_detail(batch, study, plan_case, result);
    const Question ends{result.schedule,
                        {{Quantity::Kind::pf, study.years}, {Quantity::Kind::cost, study.years}}};
    add_if_known(batch, study, ends, plan_case, variants);
  }
  for (const auto& [shown, cases] : by_recommendation)
    add_tolerable_level(batch, study, group.schedule(shown), cases);
}

void make_envelope(const Study& study, Plan& result) {
  result.envelope.clear();
  if (!has_envelope(study)) return;
  const std::size_t levels = study.levels.size();
  for (std::size_t level = 0; level < levels; ++level) {
    PlanCase& envelope = result.envelope.emplace_back();
    envelope.level = study.levels[level];
    for (std::size_t i = 0; i < result.cases[level].schedules.size(); ++i) {
      std::vector<const ScheduleResult*> by_model;
      for (std::size_t c = level; c < result.cases.size(); c += levels)
        by_model.push_back(&result.cases[c].schedules[i]);
      envelope.schedules.push_back(envelope_of(by_model));
    }
    recommend(study, envelope);
  }
}

}  // namespace

std::vector<Plan> plan(const std::vector<Study>& studies, const Executor& executor) {
  std::vector<Plan> plans(studies.size());
  std::vector<CaseGroup> groups;
  for (std::size_t s = 0; s < studies.size(); ++s) lay_out(studies[s], plans[s], groups);

  // Free dates are found with the digs of equal spacing, and then get digs of their own.
  TaskBatch batch;
  for (std::size_t s = 0; s < studies.size(); ++s) {
    if (studies[s].joints && studies[s].free_dates) add_digs(batch, studies[s], plans[s]);
  }
  batch.run(executor, "digs for equally spaced dates");
  for (const CaseGroup& group : groups) add_dates(batch, group);
  batch.run(executor, "the best dates");
  for (std::size_t s = 0; s < studies.size(); ++s) {
    if (studies[s].joints) add_digs(batch, studies[s], plans[s]);
  }
  batch.run(executor, "each schedule's digs");
  drop_beaten_schedules(studies, plans, executor);

  for (const CaseGroup& group : groups) {
    for (std::size_t i = 0; i < group.size(); ++i) {
      add_totals(batch, group, i);
      if (group.study->extras.history) add_nominal_history(batch, group, i);
    }
  }
  batch.run(executor, "each schedule's risk and cost");

  for (const CaseGroup& group : groups) {
    if (group.study->choice == ChoiceRule::regret) add_regrets(batch, group);
  }
  batch.run(executor, "each schedule's regret");

  const auto decide = [&] {
    for (std::size_t s = 0; s < studies.size(); ++s) {
      for (PlanCase& plan_case : plans[s].cases) recommend(studies[s], plan_case);
      make_envelope(studies[s], plans[s]);
    }
  };
  decide();
  enclose_advice(studies, plans, decide, executor);

  std::deque<Study> variants;
  for (const CaseGroup& group : groups) add_follow_ups(batch, group, variants);
  for (std::size_t s = 0; s < studies.size(); ++s) add_advice_grounds(batch, studies[s], plans[s]);
  batch.run(executor, "the recommended schedule's details");

  for (std::size_t s = 0; s < studies.size(); ++s) {
    const Study& study = studies[s];
    for (int model = 0;
         study.extras.schedule_change && model < static_cast<int>(study.models.size()); ++model) {
      const CaseGroup first{&study,
                            std::span(plans[s].cases).subspan(model * study.levels.size(), 1)};
      plans[s].changes.push_back(find_schedule_change(study, model, first.schedules(), executor));
    }
  }
  return plans;
}

}  // namespace pipebound::planning
