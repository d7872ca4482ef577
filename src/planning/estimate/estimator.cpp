#include "planning/estimate/estimator.hpp"

#include <algorithm>
#include <set>

namespace pipebound::planning {

std::unique_ptr<Estimator> estimator_for(const Study& study, int model, const Question& question) {
  if (!study.limit_state.empty()) return expression_estimator(study);
  const bool only_pf = std::all_of(question.quantities.begin(), question.quantities.end(),
                                   [](const Quantity& q) { return q.kind == Quantity::Kind::pf; });
  const bool has_roots = only_pf && question.schedule.times.empty() && study.is_plain_defect() &&
                         study.solver.method != reliability::Method::monte_carlo;
  return has_roots ? root_estimator(study, study.models.at(model))
                   : life_estimator(study, study.models.at(model), question.schedule.digs);
}

std::vector<Variables> spanning_points(const random::Box& box) {
  if (box.dimension() == 0) return {box.variables()};
  return {box.at(box.centre()), box.at(random::Point(box.dimension(), 0)),
          box.at(random::Point(box.dimension(), 1))};
}

Answer in_parts(const Question& question, const std::vector<double>& part_of,
                const std::function<Answer(const Question&, int)>& estimate) {
  Answer last;
  std::vector<Estimate> values(part_of.size());
  std::int64_t evaluations = 0;
  int position = 0;
  for (const double number : std::set(part_of.begin(), part_of.end())) {
    Question part{question.schedule, {}, question.by_feature};
    for (std::size_t q = 0; q < values.size(); ++q) {
      if (part_of[q] == number) part.quantities.push_back(question.quantities[q]);
    }
    last = estimate(part, position++);
    evaluations += last.evaluations;
    for (std::size_t q = 0, next = 0; q < values.size(); ++q) {
      if (part_of[q] == number) values[q] = last.values[next++];
    }
  }
  last.values = std::move(values);
  last.evaluations = evaluations;
  return last;
}

std::vector<double> values_of(const std::vector<Estimate>& estimates) {
  std::vector<double> values;
  values.reserve(estimates.size());
  for (const Estimate& estimate : estimates) values.push_back(estimate.value);
  return values;
}

}  // namespace pipebound::planning
