// The forward model of the likelihood method: a first population, its growth, and each run's chain.
#pragma once

#include "evidence/growth_fit.hpp"
#include "evidence/poisson_fit.hpp"
#include "evidence/reporting.hpp"

namespace pipebound::evidence {

class GrowthModel {
 public:
  /// The first population is a generalised gamma in Prentice's form, which is lognormal for a skew
  /// of 0, gamma for a skew equal to the spread, and Weibull for 1.
  enum Parameter : std::size_t {
    log_reported,  ///< The indications expected of the first run.
    location,
    log_spread,
    skew,
    total_growth,  ///< From the first run to the last.
    log_scale,
    deep_share,  ///< Of a second, lognormal family of defects, where one family does not fit.
    deep_location,
    deep_log_spread,
    log_count_ratios  ///< The defects at each later run against the first.
  };
  static constexpr double least_growth = 1e-3;

  /// The chains must outlive the model. `times` count from 0.
  GrowthModel(std::vector<const ReportingChain*> chains, std::vector<double> times);

  GrowthState state(const Parameters& parameters) const;
  std::vector<ReportedHistogram> histograms(const Parameters& parameters) const;

  /// The problem to fit, with one family of defects. It refers to this model.
  PoissonModel problem(bool same_count) const;
  static PoissonModel with_own_counts(PoissonModel problem);
  /// The best fit from several starts. If that needs a second family, `problem` gains it.
  PoissonFit fit(PoissonModel& problem) const;

  /// How many times wider than Poisson counts the bins scatter about a fit; at least 1.
  double dispersion(const Parameters& parameters) const;
  double span() const { return times_.back(); }

 private:
  PoissonFit fit_two_families(PoissonModel& problem, const PoissonFit& one_family) const;

  std::vector<const ReportingChain*> chains_;
  std::vector<double> times_;
};

}  // namespace pipebound::evidence
