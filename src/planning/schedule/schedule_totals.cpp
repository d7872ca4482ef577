#include "planning/schedule/schedule_totals.hpp"

#include <algorithm>

#include "planning/bounds/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {

namespace {

/// An outer bound of both needs one of each.
void widen(Value& bound, const Value& other, bool greatest) {
  const auto reach = [greatest](const Value& value) {
    return value.outer() ? (greatest ? 1 : -1) * *value.outer() : HUGE_VAL;
  };
  std::optional<Enclosure> enclosure;
  if (bound.enclosure && other.enclosure)
    enclosure = (reach(other) > reach(bound) ? other : bound).enclosure;
  if (greatest ? other.value > bound.value : other.value < bound.value) bound = other;
  bound.enclosure = std::move(enclosure);
}

}  // namespace

void widen(Bounds& bounds, const Bounds& other) {
  widen(bounds.lower, other.lower, false);
  widen(bounds.nominal, other.nominal, true);
  widen(bounds.upper, other.upper, true);
}

Question totals_question(const Study& study, const Schedule& schedule) {
  using Kind = Quantity::Kind;
  Question question{schedule};
  for (const Kind kind : {Kind::cost, Kind::pf, Kind::repairs})
    question.quantities.push_back({kind, study.years});
  if (study.is_line()) {
    for (const Kind kind : {Kind::failures, Kind::max_pf})
      question.quantities.push_back({kind, study.years});
  }
  for (const Quantity& rate : limited_rates(study.limits, study.years))
    question.quantities.push_back(rate);
  return question;
}

void put_totals(const Question& question, const std::vector<Bounds>& bounds,
                ScheduleResult& result) {
  using Kind = Quantity::Kind;
  result.schedule = question.schedule;
  result.longest_interval = longest_interval(question.schedule.times, question.horizon());
  for (std::size_t q = 0; q < bounds.size(); ++q) {
    switch (question.quantities[q].kind) {
      case Kind::pf:
        result.pf = result.failures = result.max_pf = bounds[q];
        break;
      case Kind::failures:
        result.failures = bounds[q];
        break;
      case Kind::max_pf:
        result.max_pf = bounds[q];
        break;
      case Kind::repairs:
        result.repairs = bounds[q];
        break;
      case Kind::cost:
        result.cost = bounds[q];
        break;
      case Kind::rate:
      case Kind::peak_rate:
        result.peak_rate = bounds[q];
        break;
      case Kind::target_share:
        result.target_share = bounds[q];
        break;
      case Kind::later_failure_cost:
        break;
    }
  }
}

const Bounds& bounds_of(const ScheduleResult& result, Quantity::Kind kind) {
  using Kind = Quantity::Kind;
  if (kind == Kind::pf) return result.pf;
  if (kind == Kind::failures) return result.failures;
  if (kind == Kind::max_pf) return result.max_pf;
  if (kind == Kind::repairs) return result.repairs;
  if (kind == Kind::cost) return result.cost;
  return (kind == Kind::peak_rate ? result.peak_rate : result.target_share).value();
}

std::vector<Bounds> totals_of(const Question& question, const ScheduleResult& result) {
  std::vector<Bounds> all;
  for (const Quantity& quantity : question.quantities)
    all.push_back(bounds_of(result, quantity.kind));
  return all;
}

bool keeps_calendar(const ScheduleResult& result, const Limits& limits) {
  return keeps_interval(result.longest_interval, limits.max_interval) &&
         (!limits.digs_per_year ||
          most_digs_in_a_year(result.schedule.digs) <= *limits.digs_per_year);
}

ScheduleResult envelope_of(const std::vector<const ScheduleResult*>& results) {
  ScheduleResult envelope = *results.front();
  envelope.history.clear();
  for (const ScheduleResult* other : results) {
    for (const auto field :
         {&ScheduleResult::pf, &ScheduleResult::failures, &ScheduleResult::max_pf,
          &ScheduleResult::repairs, &ScheduleResult::cost}) {
      widen(envelope.*field, other->*field);
    }
    if (envelope.peak_rate && other->peak_rate) widen(*envelope.peak_rate, *other->peak_rate);
    if (envelope.target_share && other->target_share)
      widen(*envelope.target_share, *other->target_share);
    if (envelope.regret && other->regret && other->regret->value > envelope.regret->value)
      envelope.regret = other->regret;
    envelope.repaired_at_once = std::max(envelope.repaired_at_once, other->repaired_at_once);
  }
  return envelope;
}

ScheduleChange find_schedule_change(const Study& study, int model,
                                    const std::vector<Schedule>& schedules,
                                    const Executor& executor) {
  const auto robust_at = [&](double level) {
    std::vector<BoundsRequest> requests;
    for (const Schedule& schedule : schedules)
      requests.push_back({&study, model, {level}, judging_question(study, schedule), true});
    const std::vector<Bounded> found =
        bound(requests, executor, "the level that changes the schedule");
    std::vector<ScheduleResult> results(schedules.size());
    for (std::size_t i = 0; i < results.size(); ++i)
      put_totals(requests[i].question, found[i].bounds[0], results[i]);
    return choose(results, study.limits).robust;
  };

  ScheduleChange change{model};
  change.from = robust_at(0).index;
  // A change counts only once the first choice is beaten by more than sampling error.
  const auto attempt = [&](double level) {
    const Choice choice = robust_at(level);
    const bool kept = choice.index == change.from ||
                      std::count(choice.ties.begin(), choice.ties.end(), change.from) > 0;
    (kept ? change.below : change.above) = level;
    if (!kept) change.to = choice.index;
    change.found = change.found || !kept;
  };
  while (change.from && !change.found && change.below < tuning::widest_change_level)
    attempt(std::max(2 * change.below, tuning::first_change_level));
  while (change.found &&
         change.above - change.below >
             std::max(tuning::change_resolution * change.above, tuning::least_change_bracket)) {
    attempt(0.5 * (change.below + change.above));
  }
  return change;
}

}  // namespace pipebound::planning
