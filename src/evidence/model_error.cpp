#include <algorithm>
#include <stdexcept>

#include "evidence/small_samples.hpp"
#include "pipebound/evidence/calibration.hpp"

namespace pipebound::evidence {
namespace {

std::optional<Fitted> trend_with(const std::vector<double>& sizes,
                                 const std::vector<double>& errors, double confidence) {
  constexpr double rounding = 1e-12;
  const PairMoments moments(sizes, errors);
  return moments.xx > rounding ? std::optional(fitted_slope(moments, confidence)) : std::nullopt;
}

/// A lognormal's cov follows from the variance of its logarithms. The sample's own cov gives one
/// such variance and its logarithms another, and the interval holds those of both.
Fitted fitted_cov(const PairMoments& errors_and_logs, double confidence) {
  const double cov = std::sqrt(errors_and_logs.xx) / errors_and_logs.mean_x;
  const double freedom = errors_and_logs.count - 1;
  const double implied = std::log1p(cov * cov);
  const auto cov_of = [](double log_variance) { return std::sqrt(std::expm1(log_variance)); };
  return {
      cov, cov * std::sqrt((0.5 + cov * cov) / freedom),
      cov_of(
          with_variance_interval(std::min(implied, errors_and_logs.yy), freedom, confidence).lower),
      cov_of(with_variance_interval(std::max(implied, errors_and_logs.yy), freedom, confidence)
                 .upper)};
}

}  // namespace

ModelError fit_model_error(pipe::Model model, const std::vector<BurstTest>& tests,
                           double confidence) {
  if (tests.size() < fewest_measurements) throw std::domain_error("there are too few burst tests");
  ModelError found{model};
  std::vector<double> errors;
  std::vector<double> logs;
  std::vector<double> tenths_of_wall;
  std::vector<double> doublings;
  for (const auto& [pipe, defect, pressure] : tests) {
    errors.push_back(pressure /
                     found.predicted.emplace_back(failure_pressure(model, pipe, defect)));
    logs.push_back(std::log(errors.back()));
    tenths_of_wall.push_back(10 * defect.depth / pipe.wall);
    doublings.push_back(0.5 * std::log2(length_parameter(pipe, defect.length)));
  }
  const PairMoments moments(errors, logs);
  found.mean = with_t_interval(moments.mean_x, std::sqrt(moments.xx / moments.count),
                               moments.count - 1, confidence);
  // A few wild tests could take the interval to 0, which no model error can be.
  found.mean.lower =
      std::max(found.mean.lower, 0.5 * *std::min_element(errors.begin(), errors.end()));
  found.cov = fitted_cov(moments, confidence);
  found.depth_trend = trend_with(tenths_of_wall, errors, confidence);
  found.length_trend = trend_with(doublings, errors, confidence);
  return found;
}

}  // namespace pipebound::evidence
