#include "planning/schedule/proofs.hpp"

#include <algorithm>
#include <set>

#include "planning/enclosure/enclose.hpp"
#include "planning/model/limits.hpp"
#include "planning/schedule/schedule_totals.hpp"

namespace pipebound::planning {
namespace {

/// A schedule of a case.
struct Shown {
  Plan* plan;
  PlanCase* plan_case;
  int schedule;
};

/// Those of a case itself and of the envelope that it belongs to.
std::vector<int> shown_for(const Plan& plan, const PlanCase& plan_case) {
  std::vector<int> shown{shown_schedule(plan_case)};
  for (const PlanCase& envelope : plan.envelope) {
    if (envelope.level == plan_case.level) shown.push_back(shown_schedule(envelope));
  }
  return shown;
}

Enclosing advice_to_enclose(const Study& study, const PlanCase& plan_case,
                            const ScheduleResult& result) {
  const Question question = totals_question(study, result.schedule);
  Enclosing work{
      &study, plan_case.model, plan_case.level, question, {}, totals_of(question, result)};
  for (std::size_t q = 0; q < question.quantities.size(); ++q) {
    const Quantity::Kind kind = question.quantities[q].kind;
    const bool is_advice = kind == Quantity::Kind::pf || kind == Quantity::Kind::cost;
    if (is_advice) work.goals.push_back({q, false});
    if (is_advice || limit_on(study.limits, kind)) work.goals.push_back({q, true});
  }
  return work;
}

/// A better point also lies in the box of every greater level.
void take_enclosed(const Shown& shown, const Enclosing& work) {
  shown.plan_case->evaluations += work.evaluations;
  for (PlanCase& other : shown.plan->cases) {
    ScheduleResult& result = other.schedules[shown.schedule];
    if (other.model != work.model || other.level < work.level ||
        result.schedule != work.question.schedule)
      continue;
    std::vector<Bounds> bounds = totals_of(work.question, result);
    for (std::size_t q = 0; q < bounds.size(); ++q) {
      Bounds& own = bounds[q];
      if (&other == shown.plan_case) {
        own.lower.enclosure = work.bounds[q].lower.enclosure;
        own.upper.enclosure = work.bounds[q].upper.enclosure;
      }
      take_if_beyond(own.lower, work.bounds[q].lower, false, own.nominal.at);
      take_if_beyond(own.upper, work.bounds[q].upper, true, own.nominal.at);
    }
    put_totals(work.question, bounds, result);
    if (!result.history.empty() && result.history.back().time == work.study->years)
      result.history.back().pf = result.pf;
  }
}

}  // namespace

Verdict verdict_on_failures(const ScheduleResult& result, const Limits& limits) {
  Verdict worst = Verdict::proved;
  for (const Quantity& quantity : limited_quantities(limits, 0)) {
    worst = std::max(worst, verdict_on(bounds_of(result, quantity.kind).upper,
                                       limit_on(limits, quantity.kind).value()));
  }
  return worst;
}

Verdict verdict_on(const ScheduleResult& result, const Limits& limits) {
  return keeps_calendar(result, limits) ? verdict_on_failures(result, limits) : Verdict::broken;
}

double least_proved_cost(const std::vector<ScheduleResult>& schedules, const Limits& limits) {
  double least = HUGE_VAL;
  for (const ScheduleResult& result : schedules) {
    if (verdict_on(result, limits) == Verdict::proved)
      least = std::min(least, result.cost.upper.outer().value_or(HUGE_VAL));
  }
  return least;
}

bool is_beaten(const ScheduleResult& result, const Limits& limits, double proved_cost) {
  return verdict_on_failures(result, limits) == Verdict::broken ||
         with_allowance(result.cost.upper, false) > proved_cost;
}

void enclose_advice(const std::vector<Study>& studies, std::vector<Plan>& plans,
                    const std::function<void()>& decide, const Executor& executor) {
  std::set<const ScheduleResult*> enclosed;
  for (std::string subject = "the advice";; subject = "the changed advice") {
    std::vector<Shown> shown;
    std::vector<Enclosing> work;
    for (std::size_t s = 0; s < studies.size(); ++s) {
      if (studies[s].solver.enclose != Enclose::advice) continue;
      for (PlanCase& plan_case : plans[s].cases) {
        for (const int schedule : shown_for(plans[s], plan_case)) {
          if (!enclosed.insert(&plan_case.schedules[schedule]).second) continue;
          shown.push_back({&plans[s], &plan_case, schedule});
          work.push_back(advice_to_enclose(studies[s], plan_case, plan_case.schedules[schedule]));
        }
      }
    }
    if (work.empty()) return;
    enclose(work, executor, subject);
    for (std::size_t i = 0; i < work.size(); ++i) take_enclosed(shown[i], work[i]);
    decide();
  }
}

}  // namespace pipebound::planning
