// Fits the forward model, and asks whether the runs bear it out.
#include <fmt/format.h>

#include <algorithm>

#include "evidence/growth_model.hpp"

namespace pipebound::evidence {
namespace {

constexpr double significant_deviance = significant_z * significant_z;

/// True counts that differ by more than this factor are not of one population.
constexpr double most_count_ratio = 1.25;

/// A fitted distribution function may miss the reported one by this much.
constexpr double most_distribution_gap = 0.05;

/// Whether growth from `second` back to `first` explains two runs better than any growth forward.
bool seems_to_shrink(const ReportingChain& first, const ReportingChain& second, bool same_count) {
  const GrowthModel forward({&first, &second}, {0, 1});
  const GrowthModel backward({&second, &first}, {0, 1});
  PoissonModel forward_problem = forward.problem(same_count);
  PoissonModel backward_problem = backward.problem(same_count);
  const PoissonFit back = backward.fit(backward_problem);
  if (back.parameters[GrowthModel::total_growth] <= GrowthModel::least_growth) return false;
  return forward.fit(forward_problem).deviance - back.deviance >
         significant_deviance * backward.dispersion(back.parameters);
}

void judge_misfit(const std::vector<InspectionRun>& runs, GrowthFit& fit) {
  constexpr double kolmogorov_one_in_a_thousand = 1.95;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const Misfit misfit = measure_misfit(fit.histograms[run]);
    if (misfit.largest_gap > most_distribution_gap &&
        misfit.largest_gap * std::sqrt(misfit.count) > kolmogorov_one_in_a_thousand) {
      fit.refuse(GrowthStatus::poor_fit,
                 fmt::format("the fit misses the depths of {} by up to {:.0f}% of their number; "
                             "check the tool's figures",
                             runs[run].name, 100 * misfit.largest_gap));
    }
    if (misfit.chi_square > 2 * misfit.bins + 20) {
      fit.warnings.push_back(fmt::format(
          "the depths of {} scatter about the fit more than chance explains; the intervals are "
          "widened for that, but check the tool's figures",
          runs[run].name));
    }
    if (misfit.expected_as_deep_as_deepest < 0.005) {
      fit.warnings.push_back(
          fmt::format("the deepest feature of {} lies far beyond the fitted tail, so the largest "
                      "defect and the exceedance are understated; assess it on its own",
                      runs[run].name));
    }
  }
}

/// Lets each run have its own number of defects, and keeps that fit if the runs demand it.
void judge_counts(const GrowthModel& model, const std::vector<InspectionRun>& runs,
                  PoissonModel& problem, PoissonFit& best, GrowthFit& fit) {
  const PoissonModel free_problem = GrowthModel::with_own_counts(problem);
  const PoissonFit free = fit_poisson(free_problem, best.parameters);
  const double per_extra_run = 3 * static_cast<double>(runs.size() - 2);
  if (best.deviance - free.deviance <=
      (significant_deviance + per_extra_run) * model.dispersion(free.parameters)) {
    return;
  }
  problem = free_problem;
  best = free;
  for (std::size_t run = 1; run < runs.size(); ++run) {
    const double ratio = std::exp(free.parameters[GrowthModel::log_count_ratios + run - 1]);
    if (std::max(ratio, 1 / ratio) > most_count_ratio) {
      fit.refuse(GrowthStatus::not_comparable,
                 fmt::format("no one set of growing defects gives both the {} features of {} and "
                             "the {} of {}; defects are new, repaired or boxed differently "
                             "(same_count = false compares the depths alone)",
                             runs.front().depths.size(), runs.front().name, runs[run].depths.size(),
                             runs[run].name));
    } else {
      fit.warnings.push_back(fmt::format(
          "allowing for growth and the tools, {} holds {:.2f} times the defects of {}, so each run "
          "was given its own count",
          runs[run].name, ratio, runs.front().name));
    }
  }
}

std::vector<GrowthState> nudged_states(const GrowthModel& model, const PoissonModel& problem,
                                       const Parameters& best, double dispersion) {
  std::vector<GrowthState> states;
  for (Parameters moved : error_directions(problem, best)) {
    for (std::size_t j = 0; j < moved.size(); ++j) {
      moved[j] = best[j] + GrowthFit::nudge * std::sqrt(dispersion) * moved[j];
    }
    states.push_back(model.state(moved));
  }
  return states;
}

}  // namespace

GrowthFit fit_by_likelihood(const std::vector<InspectionRun>& runs, bool same_count, double z) {
  const std::vector<ReportingChain> chains(runs.begin(), runs.end());
  std::vector<const ReportingChain*> in_order;
  std::vector<double> times;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    in_order.push_back(&chains[run]);
    times.push_back(runs[run].time - runs.front().time);
  }
  const GrowthModel model(in_order, times);
  PoissonModel problem = model.problem(same_count);
  PoissonFit best = model.fit(problem);

  GrowthFit fit;
  for (std::size_t run = 1; run < runs.size(); ++run) {
    if (seems_to_shrink(chains[run - 1], chains[run], false) ||
        (same_count && best.parameters[GrowthModel::total_growth] <= GrowthModel::least_growth &&
         seems_to_shrink(chains[run - 1], chains[run], true))) {
      fit.refuse(GrowthStatus::shrinking, describe_shrinking(runs[run - 1], runs[run]));
    }
  }
  if (same_count && runs.size() > 1 && fit.reasons.empty()) {
    judge_counts(model, runs, problem, best, fit);
  }
  const double dispersion = model.dispersion(best.parameters);
  fit.best = model.state(best.parameters);
  fit.nudged = nudged_states(model, problem, best.parameters, dispersion);
  fit.histograms = model.histograms(best.parameters);
  if (fit.reasons.empty()) judge_misfit(runs, fit);
  if (runs.size() == 1 || !fit.reasons.empty()) return fit;

  const double rise = z * z * dispersion;
  const auto growth = profile_interval(problem, best, GrowthModel::total_growth, rise);
  const auto log_scale = profile_interval(problem, best, GrowthModel::log_scale, rise);
  const double least = growth.first > GrowthModel::least_growth ? growth.first : 0;
  fit.rate_interval = {least / model.span(), growth.second / model.span()};
  fit.scale_interval = {std::exp(log_scale.first), std::exp(log_scale.second)};
  if (growth.second >= problem.upper[GrowthModel::total_growth]) {
    fit.warnings.emplace_back("the runs set no upper limit on the rate short of the whole wall");
  }
  if (best.parameters[GrowthModel::total_growth] < 10 * GrowthModel::least_growth) {
    fit.refuse(GrowthStatus::no_growth,
               fmt::format("the runs show no growth, or shrink by no more than chance; they allow "
                           "up to {:.3g}% of wall a year",
                           fit.rate_interval->second));
  }
  return fit;
}

}  // namespace pipebound::evidence
