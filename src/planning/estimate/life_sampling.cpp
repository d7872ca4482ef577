#include "planning/estimate/life_sampling.hpp"

#include <algorithm>

#include "planning/estimate/survivors.hpp"
#include "planning/estimate/tuning.hpp"

namespace pipebound::planning {

LifeSampling::Stratum LifeSampling::add(const Variables& variables, const Member& member,
                                        random::Key key) {
  using reliability::Method;
  const Study& study = defect_groups_.study();
  auto& [course, densities] = courses_.until(member.group->dug_at);
  auto life = std::make_shared<Life>(
      DefectModel(defect_groups_, *member.group, variables, course.span), course);
  life->learn_prior(tuning::prior_samples, key);
  jump_intervals_ = std::max(jump_intervals_, life->jump_intervals());
  const Method method = study.solver.method;
  const bool plain = method == Method::monte_carlo;
  auto [mixture, kind, risk] = plain          ? ImportanceDensities::Proposal{reliability::Mixture(
                                                    Eigen::VectorXd::Zero(life->model().dimension()))}
                               : own_courses_ ? densities.for_sum(*life, member.weight)
                                              : densities.for_search(*life);
  if (!plain) representatives_.add(member.group->dug_at, kind, member.weight);
  reliability::LineRule rule =
      plain ? reliability::plain_sampling : reliability::LineRule{nodes_per_line(study)};
  if (method == Method::importance_sampling) rule.nodes = 1;
  method_ = rule.nodes == 1 ? method : Method::line_sampling;
  directions_ = plain ? 0 : std::max(directions_, mixture.size());
  std::unique_ptr<reliability::LineIntegrator> integrator;
  if (life->model().survived()) {
    integrator =
        std::make_unique<SurvivorIntegrator>(life, std::move(mixture), rule, member.weight, risk);
  } else {
    integrator = std::make_unique<reliability::LineIntegrator>(life, std::move(mixture), rule,
                                                               member.weight);
  }
  const Stratum stratum{life->model().joint(), *integrator};
  strata_.push_back(std::move(integrator));
  return stratum;
}

reliability::Round LifeSampling::refine(const TolerancesOf& tolerances, random::Key key,
                                        std::optional<std::int64_t> max_evaluations) {
  // A long tally gets the budget of one defect on top of a few rounds of the least size.
  const auto count = static_cast<std::int64_t>(strata_.size());
  reliability::Effort budget{pilot_size(),
                             max_evaluations.value_or(timeline().accuracy.max_evaluations) +
                                 count * tuning::budget_per_group * lanes};
  budget.stand_ins = representatives_.all();
  return reliability::refine(strata_, tolerances, budget, key);
}

std::int64_t LifeSampling::pilot_size() const {
  return std::max<std::int64_t>(tuning::pilot_blocks * lanes / std::ssize(strata_), lanes) *
         jump_intervals_;
}

std::int64_t LifeSampling::run_once(random::Key key) {
  std::int64_t evaluations = 0;
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    strata_[i]->run(pilot_size() / lanes * lanes, key.with(i));
    evaluations += strata_[i]->evaluations();
  }
  return evaluations;
}

void LifeSampling::account(Answer& answer) const {
  answer.method = method_;
  answer.directions = std::max(answer.directions, directions_);
  answer.evaluations += courses_.evaluations();
}

}  // namespace pipebound::planning
