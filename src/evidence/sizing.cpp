// A tool against digs, by the method of moments for errors in both variables.
#include <algorithm>
#include <stdexcept>

#include "evidence/small_samples.hpp"
#include "pipebound/evidence/calibration.hpp"

namespace pipebound::evidence {
namespace {

/// With fewer digs, the slope's interval is too rough to rely on.
constexpr double fewest_for_slope = 10;
/// A slope that is less certain than this either way says nothing, since tools lie between 0.5
/// and 1.5.
constexpr double widest_slope_reach = 0.5;
/// A claimed certainty stands only if the digs rule out one that is lower by this much.
constexpr double telling_shortfall = 0.15;

PairMoments moments_of(const std::vector<Verification>& digs, double Verification::*x,
                       double Verification::*y) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Verification& dig : digs) {
    xs.push_back(dig.*x);
    ys.push_back(dig.*y);
  }
  return {xs, ys};
}

/// The line of a slope through the means. `field_variance` is the part of the scatter about it that
/// the field's error makes.
DepthRelation relation_of(const PairMoments& moments, const Fitted& slope, double field_variance,
                          double confidence) {
  const int parameters = slope.se > 0 ? 2 : 1;
  const double freedom = moments.count - parameters;
  const Fitted scatter = with_variance_interval(moments.residual_variance(slope.value, parameters),
                                                freedom, confidence);
  if (scatter.upper < field_variance) {
    throw std::domain_error(
        "the tool and the field agree better than the field's own error allows; lower field_sd");
  }
  const auto own = [&](double variance) {
    return std::sqrt(std::max(variance - field_variance, 0.0));
  };
  const double sd = own(scatter.value);
  return {moments.mean_x,
          with_t_interval(moments.mean_y - moments.mean_x, std::sqrt(scatter.value / moments.count),
                          freedom, confidence),
          slope,
          {sd, own(scatter.value + scatter.se) - sd, own(scatter.lower), own(scatter.upper)}};
}

/// Plain regression would divide by the variance of the field's depths, which their error inflates.
std::optional<Fitted> slope_on_true_depth(const PairMoments& moments, double field_sd,
                                          double confidence) {
  const double noise = field_sd * field_sd;
  const double signal = moments.xx - noise;
  if (moments.count < fewest_for_slope || !(signal > 1e-9)) return std::nullopt;
  const double slope = moments.xy / signal;
  const double variance =
      (moments.xx * moments.residual_variance(slope, 2) + std::pow(slope * noise, 2)) /
      ((moments.count - 1) * signal * signal);
  const Fitted fitted = with_t_interval(slope, std::sqrt(variance), moments.count - 2, confidence);
  const bool is_told = fitted.lower > 0 && fitted.upper - slope <= widest_slope_reach;
  return is_told ? std::optional(fitted) : std::nullopt;
}

}  // namespace

Sizing fit_sizing(const std::vector<Verification>& digs, double field_sd, double confidence) {
  if (digs.size() < fewest_measurements) throw std::domain_error("there are too few digs");
  const PairMoments forward = moments_of(digs, &Verification::field, &Verification::tool);
  const std::optional<Fitted> told = slope_on_true_depth(forward, field_sd, confidence);
  const Fitted slope = told.value_or(Fitted{1, 0, 1, 1});
  const DepthRelation line =
      relation_of(forward, slope, std::pow(slope.value * field_sd, 2), confidence);
  Sizing sizing{line, with_t_interval(line.offset.value + line.pivot * (1 - slope.value),
                                      std::hypot(line.offset.se, line.pivot * slope.se),
                                      forward.count - (told ? 2 : 1), confidence)};
  if (!told) return sizing;
  // The field's error is in y here, where it does not flatten the slope.
  const PairMoments reverse = moments_of(digs, &Verification::tool, &Verification::field);
  sizing.true_from_tool =
      relation_of(reverse, fitted_slope(reverse, confidence), field_sd * field_sd, confidence);
  return sizing;
}

ToleranceCheck check_tolerance(const std::vector<Verification>& digs, double field_sd,
                               const Tolerance& claim, double confidence) {
  constexpr double rounding = 1e-9;
  ToleranceCheck check{std::hypot(claim.tolerance, normal_reach(claim.certainty) * field_sd)};
  check.within = std::count_if(digs.begin(), digs.end(), [&](const Verification& dig) {
    return std::abs(dig.tool - dig.field) <= check.combined_tolerance + rounding;
  });
  check.share = with_share_interval(static_cast<double>(check.within),
                                    static_cast<double>(digs.size()), confidence);
  if (check.share.lower >= claim.certainty - telling_shortfall)
    check.verdict = ToleranceCheck::Verdict::stands;
  if (check.share.upper < claim.certainty) check.verdict = ToleranceCheck::Verdict::rejected;
  return check;
}

}  // namespace pipebound::evidence
