#include "pipebound/planning/plan.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/follow_ups.hpp"
#include "planning/schedule_totals.hpp"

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
    for (const PlanCase& own : cases) all.push_back(own.level);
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
      study.free_dates && study.free_dates->worst_case ? 1 : study.levels.size();
  for (std::size_t first = 0; first < result.cases.size(); first += together) {
    groups.push_back({&study, std::span(result.cases).subspan(first, together)});
  }
}

void add_dates(Agenda& agenda, const CaseGroup& group) {
  const std::optional<FreeDates>& free_dates = group.study->free_dates;
  for (std::size_t i = 0; free_dates && i < group.size(); ++i) {
    if (group.schedule(i).times.empty()) continue;
    const double level = free_dates->worst_case ? group.cases.front().level : 0;
    agenda.add(Job{group.study, {Task::Kind::dates, group.model(), level, {group.schedule(i)}}},
               [group, i](TaskResult& found) {
                 for (PlanCase& own : group.cases) {
                   own.schedules[i].schedule.times = found.times;
                   own.evaluations += found.answer.evaluations;
                 }
               });
  }
}

void add_totals(Agenda& agenda, const CaseGroup& group, std::size_t i) {
  const Question question = totals_question(*group.study, group.schedule(i));
  agenda.add(BoundsRequest{group.study, group.model(), group.levels(), question},
             [=](Bounded& found) {
               for (std::size_t level = 0; level < group.cases.size(); ++level) {
                 PlanCase& own = group.cases[level];
                 put_totals(question, found.bounds[level], own.schedules[i]);
                 own.schedules[i].repaired_at_once = found.nominal.repaired_at_once;
                 own.evaluations += found.evaluations[level];
                 own.method = found.nominal.method;
                 own.directions = std::max(own.directions, found.nominal.directions);
               }
             });
}

void add_nominal_history(Agenda& agenda, const CaseGroup& group, std::size_t i) {
  const Study& study = *group.study;
  const Question question = with_rates(study, history_question(study, group.schedule(i), false));
  agenda.add(BoundsRequest{&study, group.model(), {}, question}, [=](Bounded& found) {
    for (PlanCase& own : group.cases) {
      ScheduleResult& result = own.schedules[i];
      for (std::size_t k = 0; k < group.study->report_times.size(); ++k) {
        const Value pf{found.nominal.values[k], {}, {}, own.model};
        const double time = group.study->report_times[k];
        // One number has one estimate.
        result.history.push_back(
            {time, time == group.study->years ? result.pf : Bounds{pf, pf, pf}});
      }
      put_rates(found.nominal, result.history);
      own.evaluations += found.nominal.evaluations;
    }
  });
}

void add_regrets(Agenda& agenda, const CaseGroup& group) {
  for (PlanCase& own : group.cases) {
    for (const int side : {0, 1}) {
      const Task task{Task::Kind::regret, own.model, own.level, {}, {}, side, false,
                      group.schedules()};
      agenda.add(Job{group.study, task}, [&own, study = group.study](TaskResult& found) {
        const random::Box box = parameter_box(*study, own.model, own.level);
        for (std::size_t i = 0; i < own.schedules.size(); ++i) {
          std::optional<Value>& regret = own.schedules[i].regret;
          if (regret && regret->value >= found.answer.values[i].value) continue;
          regret = {
              found.answer.values[i], place_of(box, found.candidates[i].point), {}, own.model};
        }
        own.evaluations += found.answer.evaluations;
      });
    }
  }
}

void recommend(const Study& study, PlanCase& own) {
  own.optima = choose(own.schedules, study.limits);
  const std::array choices{&own.optima.robust, &own.optima.nominal, &own.optima.regret};
  own.recommended = choices.at(static_cast<std::size_t>(study.choice))->index;
}

/// Bounds on the history of one schedule of a case, and its risk by feature.
void add_detail(Agenda& agenda, const Study& study, PlanCase& own, ScheduleResult& result) {
  Question question = history_question(study, result.schedule, false);
  std::erase_if(question.quantities, [&](const Quantity& q) { return q.time == study.years; });
  result.history_is_bounded = true;
  if (!question.quantities.empty()) {
    agenda.add(BoundsRequest{&study, own.model, {own.level}, question},
               [&own, &result](Bounded& found) {
                 for (std::size_t k = 0; k < found.bounds[0].size(); ++k)
                   result.history[k].pf = found.bounds[0][k];
                 own.evaluations += found.evaluations[0];
               });
  }
  if (!study.tally) return;
  const Question by_feature{result.schedule, {{Quantity::Kind::failures, study.years}}, true};
  agenda.add(BoundsRequest{&study, own.model, {}, by_feature}, [&own, &result](Bounded& found) {
    result.by_feature = std::move(found.nominal.by_feature);
    own.evaluations += found.nominal.evaluations;
  });
}

void add_follow_ups(Agenda& agenda, const CaseGroup& group, std::deque<Study>& variants) {
  const Study& study = *group.study;
  std::map<int, std::vector<Case*>> by_recommendation;
  for (PlanCase& own : group.cases) {
    const int shown = shown_schedule(own);
    ScheduleResult& result = own.schedules[shown];
    by_recommendation[shown].push_back(&own);
    if (study.extras.history) add_detail(agenda, study, own, result);
    const Question ends{result.schedule,
                        {{Quantity::Kind::pf, study.years}, {Quantity::Kind::cost, study.years}}};
    add_if_known(agenda, study, ends, own, variants);
  }
  for (const auto& [shown, cases] : by_recommendation)
    add_tolerable_level(agenda, study, group.schedule(shown), cases);
}

void make_envelope(const Study& study, Plan& result) {
  if (study.models.size() < 2 || study.free_dates) return;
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

  Agenda agenda;
  for (const CaseGroup& group : groups) add_dates(agenda, group);
  agenda.run(executor, "the best dates");

  for (const CaseGroup& group : groups) {
    for (std::size_t i = 0; i < group.size(); ++i) {
      add_totals(agenda, group, i);
      if (group.study->extras.history) add_nominal_history(agenda, group, i);
    }
  }
  agenda.run(executor, "each schedule's risk and cost");

  for (const CaseGroup& group : groups) {
    if (group.study->choice == ChoiceRule::regret) add_regrets(agenda, group);
  }
  agenda.run(executor, "each schedule's regret");

  for (const CaseGroup& group : groups) {
    for (PlanCase& own : group.cases) recommend(*group.study, own);
  }
  for (std::size_t s = 0; s < studies.size(); ++s) make_envelope(studies[s], plans[s]);

  std::deque<Study> variants;
  for (const CaseGroup& group : groups) add_follow_ups(agenda, group, variants);
  agenda.run(executor, "the recommended schedule's details");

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
