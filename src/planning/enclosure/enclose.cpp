#include "planning/enclosure/enclose.hpp"

#include <algorithm>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/enclosure/outer_problem.hpp"
#include "planning/enclosure/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

using Outcome = Enclosure::Outcome;

/// One bound on its way through a pass.
struct OuterWork {
  Enclosing* of;
  OuterGoal goal;
  std::size_t first_part = 0, parts = 0;
  std::optional<std::size_t> estimate{};  ///< Of a better point.
  std::string why_wide = "the attained value has a sampling error of its own";

  [[nodiscard]] const Quantity& quantity() const { return of->question.quantities[goal.quantity]; }
  [[nodiscard]] Value& bound() const {
    Bounds& bounds = of->bounds[goal.quantity];
    return goal.greatest ? bounds.upper : bounds.lower;
  }
  [[nodiscard]] std::optional<double> limit() const {
    return goal.greatest && quantity().time == of->study->years
               ? limit_on(of->study->limits, quantity().kind)
               : std::nullopt;
  }
  [[nodiscard]] bool is_within(double outer, double aim) const {
    // Logarithms and back may cost the last digits.
    constexpr double rounding = 1 + 1e-9;
    return goal.greatest ? outer <= aim * rounding : outer * rounding >= aim;
  }

  /// The outer bound that is just within a gap. Values under the floor are not told apart.
  [[nodiscard]] double at_gap(double gap) const {
    const double floor = of->study->solver.accuracy(!of->question.schedule.times.empty()).floor;
    const double value = bound().value;
    if (goal.greatest) return std::max(value, floor) * (1 + gap);
    return value < floor ? 0 : value / (1 + gap);
  }

  /// A limit that lies within the gap narrows it, as far as that is worth while.
  [[nodiscard]] OuterAim aim() const {
    const double gap = of->study->solver.gap;
    double wanted = at_gap(gap);
    const double ceiling = limit().value_or(0);
    if (ceiling >= at_gap(tuning::least_limit_gap * gap)) wanted = std::min(wanted, ceiling);
    return {goal.greatest, bound().value, wanted,
            goal.for_limit_only ? std::max(wanted, ceiling) : wanted};
  }

  [[nodiscard]] bool needs_work() const {
    const std::optional<Enclosure>& known = bound().enclosure;
    if (goal.for_limit_only && verdict_on(bound(), limit().value()) == Verdict::broken)
      return false;
    if (!known) return true;
    return known->outcome != Outcome::not_covered && known->outcome != Outcome::out_of_budget &&
           !is_within(known->outer.value(), aim().enough);
  }

  /// Sets the enclosure from an outer bound, which may be infinite.
  void judge(double outer, bool ran_out) const {
    Value& value = bound();
    const double nearest = with_allowance(value, !goal.greatest);
    // An earlier outer bound still stands, unless a better point has disproved it.
    if (const auto earlier = value.outer(); earlier && is_within(nearest, *earlier) && ran_out)
      outer = goal.greatest ? std::min(outer, *earlier) : std::max(outer, *earlier);
    outer = goal.greatest ? std::max(outer, value.value) : std::min(outer, value.value);
    if (is_within(outer, at_gap(of->study->solver.gap))) {
      value.enclosure = {Outcome::closed, outer};
    } else if (goal.for_limit_only && outer <= limit().value()) {
      value.enclosure = {Outcome::settles_limit, outer};
    } else if (ran_out) {
      value.enclosure = {Outcome::out_of_budget,
                         std::isfinite(outer) ? std::optional(outer) : std::nullopt,
                         "the work reached its share of solver.max_evaluations"};
    } else {
      value.enclosure = {Outcome::wide, outer, why_wide};
    }
  }
};

/// Settles a bound on the spot if it can, and otherwise adds a job for each sub-box.
void add_parts(OuterWork& work, std::vector<Job>& jobs) {
  const Study& study = *work.of->study;
  Value& bound = work.bound();
  Task task{Task::Kind::enclose,
            work.of->model,
            work.of->level,
            {work.of->question.schedule, {work.quantity()}}};
  task.aim = work.aim();
  if (bound.status == reliability::Status::approximate) {
    bound.enclosure = {Outcome::not_covered, {}, "FORM has no standard error"};
    return;
  }
  if (!work.goal.greatest && task.aim.wanted == 0) return work.judge(0, false);

  OuterProblem problem(study, task);
  if (problem.members.empty()) return work.judge(bound.value, false);
  if (problem.is_settled()) {
    // The bound was estimated at the very point where the trends put it.
    const double outer =
        std::min(with_allowance(bound, work.goal.greatest), problem.measure.greatest_quantity());
    if (work.is_within(outer, task.aim.enough) || !study.observations.empty())
      return work.judge(outer, false);
  }
  if (!problem.obstacle().empty()) {
    bound.enclosure = {Outcome::not_covered, {}, problem.obstacle()};
    return;
  }
  if (!problem.measure.looseness().empty()) work.why_wide = problem.measure.looseness();
  work.first_part = jobs.size();
  work.parts = problem.axes.parts().size();
  for (; task.part < static_cast<int>(work.parts); ++task.part) jobs.push_back({&study, task});
}

void add_better_point(OuterWork& work, const std::vector<TaskResult>& parts,
                      std::vector<Job>& jobs) {
  const reliability::Candidate* best = nullptr;
  for (const TaskResult& part : std::span(parts).subspan(work.first_part, work.parts)) {
    work.of->evaluations += part.answer.evaluations;
    for (const reliability::Candidate& candidate : part.candidates) {
      if (best == nullptr || candidate.values[0] > best->values[0]) best = &candidate;
    }
  }
  if (best == nullptr) return;
  // A second estimate at the same point would only pick the luckier of two.
  const random::Box box = parameter_box(*work.of->study, work.of->model, work.of->level);
  if (place_of(box, best->point) == work.bound().at) return;
  Question question{work.of->question.schedule};
  for (const Quantity& other : work.of->question.quantities) {
    if (are_akin(other, work.quantity())) question.quantities.push_back(other);
  }
  work.estimate = jobs.size();
  jobs.push_back({work.of->study,
                  {Task::Kind::estimate, work.of->model, work.of->level, question, best->point}});
}

void take_better_point(const OuterWork& work, const Task& task, const Answer& answer) {
  Enclosing& of = *work.of;
  const Place at = place_of(parameter_box(*of.study, of.model, of.level), task.point);
  of.evaluations += answer.evaluations;
  for (std::size_t q = 0, next = 0; q < of.bounds.size(); ++q) {
    const Quantity& quantity = of.question.quantities[q];
    if (!are_akin(quantity, work.quantity())) continue;
    take_if_beyond(work.goal.greatest ? of.bounds[q].upper : of.bounds[q].lower,
                   value_in(answer, next++, quantity, at, of.model), work.goal.greatest, at);
  }
}

/// Returns the bounds for which a better point turned up.
std::vector<OuterWork> enclosing_pass(std::vector<OuterWork> open, const Executor& executor,
                                      const std::string& subject) {
  std::erase_if(open, [](const OuterWork& work) { return !work.needs_work(); });
  std::vector<Job> jobs;
  for (OuterWork& work : open) add_parts(work, jobs);
  std::erase_if(open, [](const OuterWork& work) { return work.parts == 0; });
  if (open.empty()) return {};
  const std::vector<TaskResult> parts = executor("Enclosing " + subject, jobs);

  jobs.clear();
  for (OuterWork& work : open) add_better_point(work, parts, jobs);
  const std::vector<TaskResult> estimated =
      executor("Estimating better points for " + subject, jobs);
  std::vector<OuterWork> moved;
  for (const OuterWork& work : open) {
    if (!work.estimate) continue;
    take_better_point(work, jobs[*work.estimate].task, estimated[*work.estimate].answer);
    moved.push_back({work.of, work.goal});
  }
  for (const OuterWork& work : open) {
    double outer = parts[work.first_part].answer.values[0].value;
    bool ran_out = false;
    for (const TaskResult& part : std::span(parts).subspan(work.first_part, work.parts)) {
      const Estimate& own = part.answer.values[0];
      outer = work.goal.greatest ? std::max(outer, own.value) : std::min(outer, own.value);
      ran_out = ran_out || own.status == reliability::Status::missed;
    }
    work.judge(outer, ran_out);
  }
  return moved;
}

}  // namespace

void enclose(std::vector<Enclosing>& work, const Executor& executor, const std::string& subject) {
  std::vector<OuterWork> open;
  for (Enclosing& enclosing : work) {
    for (const OuterGoal& goal : enclosing.goals) open.push_back({&enclosing, goal});
  }
  for (int pass = 0; pass < tuning::enclosing_passes; ++pass)
    open = enclosing_pass(std::move(open), executor, pass == 0 ? subject : subject + " again");
}

std::vector<OuterGoal> outer_goals(const Study& study, const Question& question,
                                   bool for_limit_only) {
  std::vector<OuterGoal> all;
  for (std::size_t q = 0; q < question.quantities.size(); ++q) {
    const auto [kind, time] = question.quantities[q];
    if (study.solver.enclose == Enclose::all) {
      all.insert(all.end(), {{q, false}, {q, true}});
    } else if (study.solver.enclose == Enclose::advice && time == study.years &&
               limit_on(study.limits, kind)) {
      all.push_back({q, true, for_limit_only});
    }
  }
  return all;
}

void take_if_beyond(Value& bound, const Value& other, bool greatest, const Place& centre) {
  if (greatest ? other.value < bound.value : other.value > bound.value) return;
  std::optional<Enclosure> enclosure = std::move(bound.enclosure);
  if (enclosure && enclosure->outer) {
    double& outer = *enclosure->outer;
    outer = greatest ? std::max(outer, other.value) : std::min(outer, other.value);
  }
  bound = other;
  bound.enclosure = std::move(enclosure);
  bound.at = centre;
  for (auto& [name, value] : bound.at) {
    for (const auto& [other_name, other_value] : other.at) {
      if (other_name == name) value = other_value;
    }
  }
}

double with_allowance(const Value& value, bool upwards) {
  if (!(value.value > 0)) return upwards ? std::pow(reliability::outer_sigmas, 2) * value.se : 0;
  const double allowance = reliability::allowance_for(value.se / value.value);
  return value.value * std::exp(upwards ? allowance : -allowance);
}

Verdict verdict_on(const Value& upper, double limit) {
  if (with_allowance(upper, false) > limit) return Verdict::broken;
  return upper.outer().value_or(HUGE_VAL) <= limit ? Verdict::proved : Verdict::undecided;
}

Value value_in(const Answer& answer, std::size_t index, const Quantity& quantity, Place at,
               int model) {
  const bool is_cost = quantity.kind == Quantity::Kind::cost;
  return {answer.values[index], std::move(at), is_cost ? answer.breakdown : std::nullopt, model,
          quantity.kind == Quantity::Kind::target_share ? answer.peak : std::nullopt};
}

bool are_akin(const Quantity& a, const Quantity& b) {
  return a.time == b.time && (a.kind == b.kind || (a.counts_failures() && b.counts_failures()));
}

}  // namespace pipebound::planning
