#include "planning/enclosure/kept_sample.hpp"

#include <algorithm>
#include <numeric>

#include "pipebound/reliability/expression.hpp"
#include "planning/enclosure/tuning.hpp"
#include "planning/estimate/expression_estimator.hpp"
#include "planning/estimate/life_sampling.hpp"
#include "planning/estimate/tuning.hpp"
#include "reliability/importance/failure_sampler.hpp"

namespace pipebound::planning {

KeptSample::KeptSample(OuterProblem& problem, const reliability::SubBox& site, double cov,
                       std::int64_t budget, random::Key key)
    : problem_(problem), columns_(problem.measure.columns()) {
  if (problem.study.load.survived && problem.measure.is_from_above())
    columns_.push_back({{{output::likelihood, -1}}, 1});
  const Variables variables = problem.axes.variables_at(site);
  const States states = states_at(problem.axes.reweighted(), site.low);
  if (problem.groups) {
    draw_lives(variables, states, cov, budget, key);
  } else {
    draw_limit_state(variables, states, cov, budget, key);
  }
  for (const KeptStratum& stratum : strata_) {
    stratum.nodes().finish();
    bytes_ += stratum.nodes().bytes();
    nodes_ += lanes * stratum.nodes().blocks();
  }
}

void KeptSample::draw_lives(const Variables& variables, const States& states, double cov,
                            std::int64_t budget, random::Key key) {
  const DefectGroups& groups = *problem_.groups;
  const bool is_quick = std::isinf(cov);
  LifeSampling sampling = is_quick ? LifeSampling(groups, problem_.courses.value())
                                   : LifeSampling(groups, problem_.task.question);
  for (const Member& member : problem_.members) {
    const auto [joint, integrator] = sampling.add(variables, member, key);
    integrator.watch(add_stratum(
        states, joint, [&](const std::string& name) { return groups.row_of(name); },
        !member.group->is_new));
  }
  if (is_quick) {
    thin_for(problem_.measure.floor(), cov);
    evaluations_ = sampling.run_once(key.with(1));
    is_drawn_ = true;
    return;
  }
  const Totals totals(groups, sampling.timeline(), problem_.members, 0);
  const auto tolerances = [&](const reliability::Round& round) {
    return after_round(round, cov, &totals);
  };
  Answer effort;
  effort.evaluations = sampling.refine(tolerances, key.with(1), budget).evaluations;
  sampling.account(effort);
  evaluations_ = effort.evaluations;
}

void KeptSample::draw_limit_state(const Variables& variables, const States& states, double cov,
                                  std::int64_t budget, random::Key key) {
  const Study& study = problem_.study;
  const std::vector<std::string> names = random::names_of(variables);
  const reliability::Expression expression(study.limit_state, names);
  const random::Joint joint = joint_of(study, expression, variables);
  reliability::FunctionLimitState limit_state(std::cref(expression), joint, names);
  reliability::FailureSampler sampler(limit_state, problem_.measure.floor(), key);
  sampler.integrator().watch(add_stratum(
      states, joint,
      [&](const std::string& name) {
        return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
      },
      false));
  evaluations_ = sampler.refine(
      [&](const reliability::Round& round) { return after_round(round, cov, nullptr); }, budget,
      key.with(1));
}

reliability::NodeWatcher& KeptSample::add_stratum(
    const States& states, const random::Joint& joint,
    const std::function<int(const std::string&)>& row_of, bool is_conditioned) {
  const std::size_t columns = is_conditioned ? columns_.size() : problem_.measure.columns().size();
  return strata_
      .emplace_back(problem_.axes.reweighted(), strata_.size(), states, joint, row_of,
                    std::span(columns_).first(columns))
      .nodes();
}

void KeptSample::thin_for(double value, double cov) {
  const double share =
      tuning::thinning_variance * std::pow(std::min(cov, tuning::roughest_thinned), 2);
  for (std::size_t j = 0; j < columns_.size(); ++j)
    columns_[j].least_kept = share * (j < problem_.measure.columns().size() ? value : 1);
}

reliability::Tolerances KeptSample::after_round(const reliability::Round& round, double cov,
                                                const Totals* totals) {
  is_drawn_ = std::isfinite(columns_[0].least_kept);
  const Measure& measure = problem_.measure;
  Measure::ByMember by_member;
  for (const std::vector<Estimate>& outputs : round.strata) {
    std::vector<Estimate>& own = by_member.emplace_back();
    for (const reliability::KeptColumn& column : measure.columns()) {
      double& value = own.emplace_back(Estimate{column.constant}).value;
      for (const auto& [output, factor] : column.terms) value += factor * outputs[output].value;
    }
  }
  const Measured found = measure.combined(by_member);
  const double value = std::max(found.value, measure.floor());
  const double gearing =
      std::max(*std::max_element(found.weights.begin(), found.weights.end()), 1.0);
  thin_for(value / gearing, cov);

  if (measure.is_peak()) {
    // An estimate of a share far below its target may be rough, but a cell's bound may not.
    const double scale = totals->scales({{value}})[0];
    return totals->tolerances(round, {cov * value / scale, measure.floor()});
  }
  // The rows' errors are taken to be independent, and each is held to its part of the whole.
  reliability::Tolerances limits{std::vector<double>(round.totals.size(), HUGE_VAL)};
  double variance = 0;
  const auto& terms = measure.columns()[0].terms;
  for (const auto& [output, factor] : terms)
    variance += std::pow(factor * round.totals[output].se, 2);
  for (const auto& [output, factor] : terms) {
    const double part =
        variance > 0 ? std::abs(factor) * round.totals[output].se / std::sqrt(variance) : 1;
    if (factor != 0)
      limits.totals[output] =
          cov * value * std::max(part, tuning::least_error_part) / std::abs(factor);
  }
  return limits;
}

KeptSample::Reweighted KeptSample::at(const States& states) const {
  const std::size_t columns = problem_.measure.columns().size();
  Reweighted found;
  Measure::ByMember by_member(strata_.size(), std::vector<Estimate>(columns));
  std::vector<std::vector<double>> squares(strata_.size());
  Block sums;
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    if (strata_[i].nodes().blocks() == 0) continue;
    strata_[i].reweigh(states, sums);
    const auto kept = static_cast<std::size_t>(strata_[i].nodes().columns());
    Estimate survival{1};
    if (kept > columns) {
      const Estimate failed = reliability::from_replicates(sums[columns], 1);
      const double weight = problem_.members[i].weight;
      survival = {std::max(1 - failed.value / weight, tuning::least_survival), failed.se / weight};
      found.least_survival =
          std::min(found.least_survival, survival.value - reliability::outer_sigmas * survival.se);
    }
    for (std::size_t j = 0; j < columns; ++j) {
      const Estimate sum = reliability::from_replicates(sums[j], 1);
      const double value = sum.value / survival.value;
      const double of_survival = value * survival.se;
      by_member[i][j] = {value,
                         std::sqrt(sum.se * sum.se + of_survival * of_survival) / survival.value};
      const Lanes& own = sums[kept + j];
      squares[i].push_back(std::accumulate(own.begin(), own.end(), 0.0) /
                           std::pow(survival.value, 2));
    }
  }
  found.measured = problem_.measure.combined(by_member);
  const auto& [value, cautious, column, weights, hazard] = found.measured;
  double all_squares = 0;
  for (std::size_t i = 0; i < strata_.size(); ++i)
    all_squares += squares[i].empty() ? 0 : weights[i] * weights[i] * squares[i][column];
  found.effective_nodes = all_squares > 0 ? value * value / all_squares : 0;
  return found;
}

Block KeptSample::changes_at(const States& states, const Measured& measured,
                             const std::vector<StateChange>& changes) const {
  Block totals(1 + changes.size());
  Block sums;
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    const KeptStratum& stratum = strata_[i];
    if (stratum.nodes().blocks() == 0 || measured.weights[i] == 0) continue;
    stratum.reweigh(states, sums, measured.column, changes);
    const auto add = [&](const Lanes& sum, Lanes& total) {
      reliability::kernel().add_scaled(measured.weights[i], sum, total);
    };
    add(sums[measured.column], totals[0]);
    std::size_t next = 2 * static_cast<std::size_t>(stratum.nodes().columns());
    for (std::size_t c = 0; c < changes.size(); ++c) {
      if (stratum.has(changes[c].first)) add(sums[next++], totals[1 + c]);
    }
  }
  return totals;
}

}  // namespace pipebound::planning
