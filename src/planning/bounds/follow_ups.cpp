#include "planning/bounds/follow_ups.hpp"

#include "pipebound/planning/parameter_box.hpp"

namespace pipebound::planning {
namespace {

/// The study with one variable held at the centre of its intervals, at any level.
Study with_known(Study study, const std::string& name) {
  std::vector<std::string> imprecise;
  const auto hold_or_widen = [&](random::Variable& variable) {
    if (variable.name == name) {
      const random::Box its_box({variable});
      variable = its_box.at(its_box.centre())[0];
    } else if (study.is_widened(variable)) {
      imprecise.push_back(variable.name);
    }
  };
  for (random::Variable& variable : study.variables) hold_or_widen(variable);
  for (random::Variable& variable : study.model_errors) hold_or_widen(variable);
  study.imprecise = imprecise;
  return study;
}

}  // namespace

Question history_question(const Study& study, const Schedule& schedule, bool counts) {
  using Kind = Quantity::Kind;
  Question question{schedule};
  for (const double time : study.report_times) {
    question.quantities.push_back({Kind::pf, time});
    if (counts)
      question.quantities.insert(question.quantities.end(),
                                 {{Kind::failures, time}, {Kind::max_pf, time}});
  }
  return question;
}

std::vector<HistoryPoint> as_history(const Question& question, const std::vector<Bounds>& bounds) {
  using Kind = Quantity::Kind;
  std::vector<HistoryPoint> history;
  for (std::size_t q = 0; q < bounds.size(); ++q) {
    const auto [kind, time] = question.quantities[q];
    if (kind == Kind::pf) history.push_back({time, bounds[q]});
    if (kind == Kind::failures) history.back().failures = bounds[q];
    if (kind == Kind::max_pf) history.back().max_pf = bounds[q];
  }
  return history;
}

Question with_rates(const Study& study, Question question) {
  for (const double time : study.report_times)
    question.quantities.push_back({Quantity::Kind::rate, time});
  return question;
}

void put_rates(const Answer& answer, std::vector<HistoryPoint>& history) {
  const std::size_t first = answer.values.size() - history.size();
  for (std::size_t i = 0; i < history.size(); ++i) history[i].rate = answer.values[first + i];
}

void add_tolerable_level(TaskBatch& batch, const Study& study, const Schedule& schedule,
                         const std::vector<Case*>& cases) {
  if (!study.limits.max_pf || !study.extras.tolerable_imprecision) return;
  const Question question{schedule, {{Quantity::Kind::pf, study.years}}};
  batch.add(Job{&study, {Task::Kind::tolerable, cases.front()->model, 0, question}},
            [cases](TaskResult& result) {
              for (Case* study_case : cases) {
                if (!result.answer.values.empty())
                  study_case->tolerable_level = result.answer.values[0];
                study_case->evaluations += result.answer.evaluations;
              }
            });
}

void add_if_known(TaskBatch& batch, const Study& study, const Question& question, Case& study_case,
                  std::deque<Study>& variants) {
  if (!study.extras.what_to_measure) return;
  const random::Box box = parameter_box(study, study_case.model, study_case.level);
  for (int axis = 0; axis < box.dimension(); ++axis) {
    if (axis > 0 && box.variable_of(axis) == box.variable_of(axis - 1)) continue;
    const std::string name = box.variables()[box.variable_of(axis)].name;
    const Study& variant = variants.emplace_back(with_known(study, name));
    batch.add(BoundsRequest{&variant, study_case.model, {study_case.level}, question},
              [&study_case, name](Bounded& found) {
                const std::vector<Bounds>& bounds = found.bounds[0];
                study_case.if_known.push_back(
                    {name, bounds[0], bounds.size() > 1 ? std::optional(bounds[1]) : std::nullopt});
                study_case.evaluations += found.evaluations[0];
              });
  }
}

}  // namespace pipebound::planning
