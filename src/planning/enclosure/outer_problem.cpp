#include "planning/enclosure/outer_problem.hpp"

#include "planning/bounds/tasks.hpp"
#include "planning/enclosure/kept_samples.hpp"
#include "planning/enclosure/tuning.hpp"

namespace pipebound::planning {
namespace {

/// The aim in logarithms, with the sign that makes the bound a greatest value.
reliability::EnclosureAim aim_for(const Measure& measure, const OuterAim& aim) {
  const double sign = measure.is_from_above() ? 1 : -1;
  const auto height = [&](double quantity) {
    return sign * std::log(std::max(measure.of(quantity), measure.floor()));
  };
  // From below, all that is under the floor counts as 0.
  return {height(aim.attained), height(aim.enough),
          std::min(std::abs(std::log(measure.of(aim.wanted) /
                                     std::max(measure.of(aim.attained), measure.floor()))),
                   tuning::widest_measure_gap),
          measure.is_from_above() ? std::log(measure.ceiling()) : -std::log(measure.floor())};
}

}  // namespace

OuterProblem::OuterProblem(const Study& of_study, const Task& of_task)
    : study(of_study),
      task(of_task),
      box(parameter_box(study, task.model, task.level)),
      groups(study.limit_state.empty()
                 ? std::make_unique<DefectGroups>(study, study.models.at(task.model),
                                                  task.question.schedule.digs)
                 : nullptr),
      members(groups ? Totals(*groups, Timeline(study, task.question)).members()
                     : std::vector<Member>{{nullptr, 1}}),
      measure(study, task, box, groups.get(), members),
      axes(study, task, box, measure, rows_of(members)) {
  if (groups && members.size() <= tuning::most_quick_members) courses.emplace(study, task.question);
}

bool OuterProblem::is_settled() const {
  return goals(study, task.model, box, task.question)[0].is_settled();
}

std::string OuterProblem::obstacle() const {
  if (!study.observations.empty()) return "the argument does not cover observations";
  return measure.obstacle().empty() ? axes.obstacle() : measure.obstacle();
}

TaskResult enclose_part(const Study& study, const Task& task) {
  Study sampled = study;
  sampled.solver.floor = sampling_floor(study, task);
  sampled.solver.method = reliability::Method::automatic;
  OuterProblem problem(sampled, task);
  const Measure& measure = problem.measure;
  const std::vector<reliability::SubBox> parts = problem.axes.parts();
  const reliability::SubBox& part = parts.at(task.part);
  const Quantity& quantity = task.question.quantities[0];
  const random::Key key =
      with_numbers(task_key(study, task).with(quantity.kind, task.aim.greatest, task.part),
                   {task.level, quantity.time, task.aim.attained});
  const double budget = static_cast<double>(study.solver.max_evaluations) *
                        problem.axes.settings_of_a_cell() *
                        ((task.aim.greatest ? tuning::upper_budget : tuning::lower_budget) +
                         tuning::member_budget * static_cast<double>(problem.members.size()));
  KeptSamples samples(problem, part, budget, key);

  const reliability::EnclosureAim aim = aim_for(measure, task.aim);
  const auto bounder =
      measure.is_from_above() ? reliability::bound_from_above : reliability::bound_from_below;
  const auto bound_cell = [&](const reliability::SubBox& cell, double target) {
    return bounder(samples, cell, target, aim.gap);
  };
  const reliability::Enclosed found = branch_and_bound(bound_cell, part, aim);

  const bool is_at_ceiling = found.outer >= aim.ceiling;
  const double outer = measure.is_from_above()
                           ? (is_at_ceiling ? measure.ceiling() : std::exp(found.outer))
                           : (is_at_ceiling ? 0 : std::exp(-found.outer));
  TaskResult result;
  result.answer.values = {
      {measure.quantity_at(outer), 0,
       found.is_closed ? reliability::Status::met : reliability::Status::missed}};
  result.answer.evaluations = samples.evaluations();
  if (found.better) result.candidates.push_back({found.better->point, {found.better->value}});
  return result;
}

}  // namespace pipebound::planning
