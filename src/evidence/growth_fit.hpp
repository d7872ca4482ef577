// What either method makes of runs that are in order of time.
#pragma once

#include <functional>
#include <utility>

#include "pipebound/evidence/growth.hpp"

namespace pipebound::evidence {

/// A difference is taken as real beyond this many standard errors: one chance in a thousand.
inline constexpr double significant_z = 3.29;

/// The true population at each run, and the growth between them.
struct GrowthState {
  std::vector<Population> populations;
  GammaProcess process;
};

struct GrowthFit {
  /// The share of a standard error by which each of `nudged` is moved.
  static constexpr double nudge = 1e-4;

  GrowthState best;
  /// `best`, moved in each independent direction of its error. Any quantity's standard error
  /// follows from these by the delta method.
  std::vector<GrowthState> nudged;
  std::vector<ReportedHistogram> histograms;

  using Interval = std::pair<double, double>;
  std::optional<Interval> rate_interval, scale_interval;  ///< Where the delta method is bettered.

  GrowthStatus status = GrowthStatus::estimated;
  std::vector<std::string> reasons, warnings;

  void refuse(GrowthStatus why, std::string reason) {
    if (status == GrowthStatus::estimated) status = why;
    reasons.push_back(std::move(reason));
  }
};

/// `z` is the normal quantile of the confidence level.
GrowthFit fit_by_likelihood(const std::vector<InspectionRun>& runs, bool same_count, double z);

GrowthFit fit_stepwise(const std::vector<InspectionRun>& runs, bool same_count);

/// Says where one run reports nothing along a stretch that holds much of another.
std::vector<std::string> find_unshared_stretches(const std::vector<InspectionRun>& runs);

std::string describe_shrinking(const InspectionRun& earlier, const InspectionRun& later);

}  // namespace pipebound::evidence
