#include "evidence/growth_model.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace pipebound::evidence {
namespace {

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Cut off at the wall, and of one defect in all.
Population generalised_gamma(double location, double spread, double skew) {
  Population population;
  constexpr std::size_t in_wall = Population::size - 1;
  double highest = -HUGE_VAL;
  for (std::size_t i = 0; i < in_wall; ++i) {
    const double log_depth = std::log(Population::centre(i));
    const double w = (log_depth - location) / spread;
    const double qw = skew * w;
    const double exponent =
        std::abs(qw) < 1e-4 ? -w * w * (0.5 + qw / 6) : (qw - std::expm1(qw)) / (skew * skew);
    population[i] = exponent - log_depth;
    highest = std::max(highest, population[i]);
  }
  constexpr double negligible = -200;
  for (std::size_t i = 0; i < in_wall; ++i) {
    population[i] = std::exp(std::max(population[i] - highest, negligible));
  }
  return population.scaled(1 / population.count());
}

double mean_reported(const ReportedHistogram& histogram) {
  return std::inner_product(histogram.observed.begin(), histogram.observed.end(),
                            histogram.lower_edges.begin(), 1.0) /
         (sum_of(histogram.observed) + 1);
}

}  // namespace

GrowthModel::GrowthModel(std::vector<const ReportingChain*> chains, std::vector<double> times)
    : chains_(std::move(chains)), times_(std::move(times)) {}

GrowthState GrowthModel::state(const Parameters& p) const {
  Population shape = generalised_gamma(p[location], std::exp(p[log_spread]), p[skew]);
  if (p[deep_share] != 0) {
    const Population deep = generalised_gamma(p[deep_location], std::exp(p[deep_log_spread]), 0);
    for (std::size_t i = 0; i < Population::size; ++i) {
      shape[i] += p[deep_share] * (deep[i] - shape[i]);
    }
  }
  const double yield = std::max(sum_of(chains_.front()->expected(shape)), 1e-100);
  const Population first = shape.scaled(std::exp(p[log_reported]) / yield);
  GrowthState state{{first}, {span() > 0 ? p[total_growth] / span() : 0, std::exp(p[log_scale])}};
  for (std::size_t run = 1; run < times_.size(); ++run) {
    state.populations.push_back(
        first.grown(state.process, times_[run]).scaled(std::exp(p[log_count_ratios + run - 1])));
  }
  return state;
}

std::vector<ReportedHistogram> GrowthModel::histograms(const Parameters& parameters) const {
  const GrowthState now = state(parameters);
  std::vector<ReportedHistogram> result;
  for (std::size_t run = 0; run < chains_.size(); ++run) {
    result.push_back(chains_[run]->histogram());
    result.back().expected = chains_[run]->expected(now.populations[run]);
  }
  return result;
}

PoissonModel GrowthModel::problem(bool same_count) const {
  PoissonModel model;
  for (const ReportingChain* chain : chains_) {
    const std::vector<double>& observed = chain->histogram().observed;
    model.observed.insert(model.observed.end(), observed.begin(), observed.end());
  }
  model.expected = [this](const Parameters& parameters) {
    constexpr double stray = 1e-6;  // Keeps one wild depth from having no likelihood at all.
    std::vector<double> expected;
    for (const ReportedHistogram& histogram : histograms(parameters)) {
      for (const double count : histogram.expected) expected.push_back(count + stray);
    }
    return expected;
  };
  model.lower = {0, std::log(0.5), std::log(0.05), -1, least_growth, std::log(0.02)};
  model.upper = {20, std::log(100), std::log(2), 2.5, 100, std::log(30)};
  if (chains_.size() == 1) {
    model.upper[total_growth] = model.lower[total_growth];
    model.upper[log_scale] = model.lower[log_scale];
  }
  model.lower.resize(log_count_ratios + chains_.size() - 1);
  model.upper.resize(model.lower.size());
  return same_count ? model : with_own_counts(model);
}

PoissonModel GrowthModel::with_own_counts(PoissonModel problem) {
  std::fill(problem.lower.begin() + log_count_ratios, problem.lower.end(), -7);
  std::fill(problem.upper.begin() + log_count_ratios, problem.upper.end(), 7);
  return problem;
}

PoissonFit GrowthModel::fit(PoissonModel& problem) const {
  const double first_mean = mean_reported(chains_.front()->histogram());
  const double growth = std::max(mean_reported(chains_.back()->histogram()) - first_mean, 0.5);
  const double count = std::log1p(sum_of(chains_.front()->histogram().observed));
  PoissonFit best{{}, HUGE_VAL};
  for (Parameters start : {Parameters{count, std::log(first_mean), -1, 0.4, growth, 0},
                           Parameters{count, std::log(first_mean / 2), -0.4, 0.8, growth, 1.5}}) {
    start.resize(problem.lower.size());
    const PoissonFit found = fit_poisson(problem, start);
    if (best.parameters.empty() || found.deviance < best.deviance) best = found;
  }
  constexpr double suspect_dispersion = 1.3;
  return dispersion(best.parameters) > suspect_dispersion ? fit_two_families(problem, best) : best;
}

PoissonFit GrowthModel::fit_two_families(PoissonModel& problem,
                                         const PoissonFit& one_family) const {
  PoissonModel wider = problem;
  std::tie(wider.lower[deep_share], wider.upper[deep_share]) = std::pair(1e-4, 0.9);
  for (const auto& [deep, main] :
       {std::pair{deep_location, location}, {deep_log_spread, log_spread}}) {
    wider.lower[deep] = wider.lower[main];
    wider.upper[deep] = wider.upper[main];
  }
  Parameters start = one_family.parameters;
  const double mean = mean_reported(chains_.front()->histogram());
  start[location] = std::log(0.6 * mean);
  start[log_spread] = start[deep_log_spread] = -1;
  start[skew] = 0.4;
  start[log_scale] = 0.5;
  start[deep_share] = 0.2;
  start[deep_location] = std::log(1.5 * mean);
  PoissonFit two_families = fit_poisson(wider, start);

  constexpr double significant_for_three_parameters = 16.3;
  if (one_family.deviance - two_families.deviance <
      significant_for_three_parameters * dispersion(two_families.parameters)) {
    return one_family;
  }
  problem = wider;
  return two_families;
}

double GrowthModel::dispersion(const Parameters& parameters) const {
  double chi_square = 0;
  double freedom = chains_.size() == 1 ? -4 : -6;
  for (const ReportedHistogram& histogram : histograms(parameters)) {
    const Misfit misfit = measure_misfit(histogram);
    chi_square += misfit.chi_square;
    freedom += misfit.bins;
  }
  return std::max(chi_square / std::max(freedom, 3.0), 1.0);
}

}  // namespace pipebound::evidence
