// Confidence intervals that hold for few measurements. Each is two-sided.
#pragma once

#include <vector>

#include "pipebound/evidence/fitted.hpp"

namespace pipebound::evidence {

/// Means, and unbiased variances and covariance, of pairs.
struct PairMoments {
  PairMoments(const std::vector<double>& x, const std::vector<double>& y);

  /// About the line of this slope through the means, if `parameters` were fitted to find it.
  [[nodiscard]] double residual_variance(double slope, int parameters) const;

  double count, mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
};

/// How many standard deviations either way hold a share `confidence` of a normal distribution.
double normal_reach(double confidence);

/// By Student's t.
Fitted with_t_interval(double value, double se, double freedom, double confidence);

/// A normal sample's variance, by chi-square.
Fitted with_variance_interval(double variance, double freedom, double confidence);

/// The share of `count` trials that succeeded, by Clopper and Pearson.
Fitted with_share_interval(double successes, double count, double confidence);

/// The least-squares slope of y on x.
Fitted fitted_slope(const PairMoments& moments, double confidence);

}  // namespace pipebound::evidence
