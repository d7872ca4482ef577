#include "pipebound/evidence/growth.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "evidence/growth_fit.hpp"

namespace pipebound::evidence {
namespace {

using StateQuantity = std::function<double(const GrowthState&)>;

/// The standard error and interval by the delta method.
Fitted fitted_value(const GrowthFit& fit, double z, const StateQuantity& quantity) {
  const double value = quantity(fit.best);
  double squares = 0;
  for (const GrowthState& moved : fit.nudged) squares += std::pow(quantity(moved) - value, 2);
  const double se = std::sqrt(squares) / GrowthFit::nudge;
  return {value, se, std::max(value - z * se, 0.0), std::max(value + z * se, 0.0)};
}

/// The same, with the interval even on a logarithmic scale, and no higher than `most`.
Fitted fitted_positive(const GrowthFit& fit, double z, double most, const StateQuantity& quantity) {
  Fitted fitted = fitted_value(fit, z, quantity);
  if (fitted.value > 0) {
    const double factor = std::exp(std::min(z * fitted.se / fitted.value, 700.0));
    fitted.lower = fitted.value / factor;
    fitted.upper = std::max(std::min(fitted.value * factor, most), fitted.value);
  }
  return fitted;
}

TruePopulation true_population(const InspectionRun& run, const GrowthFit& fit, std::size_t index,
                               double z) {
  const auto above = [&](const GrowthState& state) {
    return state.populations[index].above(run.tool.threshold);
  };
  TruePopulation result;
  result.population = above(fit.best);
  result.count = fitted_positive(fit, z, 1e12, [&](const auto& s) { return above(s).count(); });
  result.mean = fitted_positive(fit, z, 100, [&](const auto& s) { return above(s).mean(); });
  result.most_probable_largest = fitted_positive(
      fit, z, 100, [&](const auto& s) { return s.populations[index].most_probable_largest(); });
  for (const double depth : run.depths) result.false_calls += 1 - run.tool.true_call(depth);
  result.reported = fit.histograms[index];
  return result;
}

GrowthForecast forecast(const GrowthFit& fit, double threshold, double years, double critical,
                        double z) {
  // Populations 0 and 1 of `later`: all the defects, and those now above the threshold.
  const auto grow = [&](const GrowthState& state) {
    const Population& last = state.populations.back();
    return GrowthState{
        {last.grown(state.process, years), last.above(threshold).grown(state.process, years)}, {}};
  };
  GrowthFit later;
  later.best = grow(fit.best);
  for (const GrowthState& moved : fit.nudged) later.nudged.push_back(grow(moved));

  GrowthForecast result;
  result.years = years;
  result.population = later.best.populations[1];
  result.exceedance = fitted_positive(later, z, 1, [&](const auto& s) {
    return s.populations[1].above(critical).count() / s.populations[1].count();
  });
  result.count_past_critical =
      fitted_positive(later, z, later.best.populations[0].count(),
                      [&](const auto& s) { return s.populations[0].above(critical).count(); });
  result.most_probable_largest = fitted_positive(
      later, z, 100, [](const auto& s) { return s.populations[0].most_probable_largest(); });
  return result;
}

GrowthEstimate estimate_growth(const GrowthFit& fit, const InspectionRun& last,
                               const GrowthOptions& options, double z) {
  GrowthEstimate estimate;
  Fitted& rate = estimate.mean_rate;
  Fitted& scale = estimate.scale;
  rate = fitted_value(fit, z, [](const auto& s) { return s.process.mean_rate; });
  scale = fitted_value(fit, z, [](const auto& s) { return s.process.scale; });
  scale.value = std::max(scale.value, 0.0);
  if (fit.rate_interval) std::tie(rate.lower, rate.upper) = *fit.rate_interval;
  if (fit.scale_interval) std::tie(scale.lower, scale.upper) = *fit.scale_interval;
  for (const double years : options.forecast_years) {
    estimate.forecasts.push_back(
        forecast(fit, last.tool.threshold, years, options.critical_depth, z));
  }
  return estimate;
}

/// The places of the runs in order of time.
std::vector<std::size_t> checked_order(const std::vector<InspectionRun>& runs) {
  if (runs.empty()) throw std::domain_error("there is no run to analyse");
  std::vector<std::size_t> order(runs.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return runs[a].time < runs[b].time; });
  for (std::size_t i = 0; i < order.size(); ++i) {
    const InspectionRun& run = runs[order[i]];
    if (run.depths.size() < fewest_reported_depths) {
      throw std::domain_error(run.name + " has too few depths to analyse");
    }
    if (i > 0 && run.time == runs[order[i - 1]].time) {
      throw std::domain_error(run.name + " has the same date as another run");
    }
  }
  return order;
}

}  // namespace

GrowthAnalysis analyse_growth(const std::vector<InspectionRun>& runs,
                              const GrowthOptions& options) {
  const std::vector<std::size_t> order = checked_order(runs);
  std::vector<InspectionRun> in_time;
  for (const std::size_t index : order) in_time.push_back(runs[index]);
  const double z = std::numbers::sqrt2 * boost::math::erf_inv(options.confidence);
  const auto fit_runs = [&](const std::vector<InspectionRun>& some) {
    return options.method == GrowthMethod::stepwise
               ? fit_stepwise(some, options.same_count)
               : fit_by_likelihood(some, options.same_count, z);
  };

  GrowthFit fit;
  if (runs.size() == 1) {
    fit.refuse(GrowthStatus::one_run, "growth takes two runs or more");
  } else {
    fit = fit_runs(in_time);
  }
  for (std::string& finding : find_unshared_stretches(in_time)) {
    fit.status = GrowthStatus::not_comparable;  // Whatever else was found rests on this.
    fit.reasons.push_back(std::move(finding));
  }
  GrowthAnalysis analysis{
      std::vector<TruePopulation>(runs.size()), fit.status, {}, fit.reasons, {}};

  if (fit.status == GrowthStatus::estimated) {
    for (std::size_t i = 0; i < order.size(); ++i) {
      analysis.runs[order[i]] = true_population(in_time[i], fit, i, z);
    }
    analysis.growth = estimate_growth(fit, in_time.back(), options, z);
    analysis.warnings = fit.warnings;
    if (analysis.growth->mean_rate.lower <= 0) {
      analysis.warnings.emplace_back("the runs do not rule out that nothing grows");
    }
    return analysis;
  }
  for (std::size_t i = 0; i < runs.size(); ++i) {  // Without growth, each run stands alone.
    const GrowthFit alone = fit_runs({runs[i]});
    analysis.runs[i] = true_population(runs[i], alone, 0, z);
    for (const auto& notes : {alone.reasons, alone.warnings}) {
      analysis.warnings.insert(analysis.warnings.end(), notes.begin(), notes.end());
    }
  }
  return analysis;
}

}  // namespace pipebound::evidence
