#include "planning/estimator.hpp"

#include <algorithm>

namespace pipebound::planning {

std::unique_ptr<Estimator> estimator_for(const Study& study, int model, const Question& question) {
  if (!study.limit_state.empty()) return expression_estimator(study);
  const bool only_pf = std::all_of(question.quantities.begin(), question.quantities.end(),
                                   [](const Quantity& q) { return q.kind == Quantity::Kind::pf; });
  const bool has_roots = only_pf && question.schedule.times.empty() && study.is_plain_defect() &&
                         study.solver.method != reliability::Method::monte_carlo;
  return (has_roots ? root_estimator : life_estimator)(study, study.models.at(model));
}

std::vector<double> values_of(const std::vector<Estimate>& estimates) {
  std::vector<double> values;
  values.reserve(estimates.size());
  for (const Estimate& estimate : estimates) values.push_back(estimate.value);
  return values;
}

}  // namespace pipebound::planning
