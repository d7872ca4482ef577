#include "pipebound/evidence/hot_spots.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <stdexcept>

#include "evidence/spot_posterior.hpp"

namespace pipebound::evidence {
namespace {

/// The posterior rises, in the order of likelihood ratios, with alpha and falls with beta and with
/// detection. So two corners bound its mean and every quantile.
Bounded<SpotEvidence> spot_corners(const SpotGroup& group) {
  const auto at = [&](double alpha, double beta, double detection) {
    return SpotEvidence{
        alpha, beta, detection, group.corroded, group.inspected - group.corroded, group.size};
  };
  return {at(group.alpha.lower, group.beta.upper, group.detection.upper),
          at(group.alpha.nominal, group.beta.nominal, group.detection.nominal),
          at(group.alpha.upper, group.beta.lower, group.detection.lower)};
}

template <class Value, class Function>
auto at_each_corner(const Bounded<Value>& corners, const Function& function) {
  return Bounded<decltype(function(corners.nominal))>{
      function(corners.lower), function(corners.nominal), function(corners.upper)};
}

double mean_with_clean(SpotEvidence evidence, std::int64_t clean) {
  evidence.clean = clean;
  return SpotPosterior(evidence).mean();
}

std::optional<std::int64_t> further_spots(const SpotEvidence& evidence, double target) {
  const auto is_enough = [&](std::int64_t further) {
    constexpr double rounding = 1e-12;  // A mean of exactly the target meets it.
    return mean_with_clean(evidence, evidence.clean + further) <= target * (1 + rounding);
  };
  const std::int64_t most =
      evidence.size ? *evidence.size - evidence.corroded - evidence.clean : SpotGroup::most_further;
  std::int64_t too_few = -1;
  std::int64_t enough = 0;
  while (!is_enough(enough)) {
    if (enough == most) return std::nullopt;
    too_few = enough;
    enough = std::min(2 * enough + 1, most);
  }
  while (enough - too_few > 1) {
    const std::int64_t middle = (too_few + enough) / 2;
    (is_enough(middle) ? enough : too_few) = middle;
  }
  return enough;
}

/// The least of sign × variance. It may lie inside the box, so each axis is searched in turn, from
/// the centre and from every corner.
double extreme_variance(const SpotGroup& group, const SpotEvidence& centre, double sign) {
  const std::array<std::pair<double SpotEvidence::*, Bounded<>>, 3> axes{
      {{&SpotEvidence::alpha, group.alpha},
       {&SpotEvidence::beta, group.beta},
       {&SpotEvidence::detection, group.detection}}};
  const auto objective = [&](const SpotEvidence& at) {
    return sign * SpotPosterior(at).variance();
  };
  std::vector<SpotEvidence> starts{centre};
  for (const auto& [member, range] : axes) {
    if (range.lower == range.upper) continue;
    for (std::size_t i = 0, count = starts.size(); i < count; ++i) {
      for (const double end : {range.lower, range.upper}) {
        starts.push_back(starts[i]);
        starts.back().*member = end;
      }
    }
  }
  SpotEvidence best = *std::min_element(
      starts.begin(), starts.end(), [&](auto& a, auto& b) { return objective(a) < objective(b); });
  constexpr int sweeps = 6;
  for (int step = 0; step < sweeps * std::ssize(axes); ++step) {
    const auto& axis = axes[step % axes.size()];
    if (axis.second.lower == axis.second.upper) continue;
    SpotEvidence trial = best;
    const auto along = [&](double value) {
      trial.*axis.first = value;
      return objective(trial);
    };
    const auto found =
        boost::math::tools::brent_find_minima(along, axis.second.lower, axis.second.upper, 20);
    if (found.second < objective(best)) best.*axis.first = found.first;
  }
  return sign * objective(best);
}

std::vector<SpotAnalysis::CurvePoint> spot_curve(const Bounded<SpotEvidence>& corners,
                                                 std::int64_t further) {
  const SpotEvidence& now = corners.nominal;
  constexpr std::int64_t shortest = 30;
  constexpr std::int64_t most_steps = 100;
  std::int64_t last = std::max(shortest, (now.clean + further) * 3 / 2);
  if (now.size) last = std::min(last, *now.size - now.corroded);
  const std::int64_t steps = std::min(last, most_steps);

  std::vector<SpotAnalysis::CurvePoint> curve;
  for (std::int64_t step = 0; step <= steps; ++step) {
    const std::int64_t clean = step == 0 ? 0 : last * step / steps;
    curve.push_back({now.corroded + clean, at_each_corner(corners, [&](const SpotEvidence& at) {
                       return mean_with_clean(at, clean);
                     })});
  }
  return curve;
}

void check_spot_group(const SpotGroup& group) {
  if (!(group.alpha.lower > 0 && group.beta.lower > 0 && group.detection.lower > 0 &&
        group.detection.upper <= 1)) {
    throw std::domain_error("alpha, beta and detection must be above 0, and detection at most 1");
  }
  if (group.corroded < 0 || group.inspected < group.corroded ||
      (group.size && *group.size < std::max<std::int64_t>(group.inspected, 1))) {
    throw std::domain_error("the spots must satisfy 0 <= corroded <= inspected <= size");
  }
}

}  // namespace

SpotAnalysis analyse_spots(const SpotGroup& group) {
  check_spot_group(group);
  const Bounded<SpotEvidence> corners = spot_corners(group);
  const auto posteriors = at_each_corner(corners, [](const auto& at) { return SpotPosterior(at); });
  const auto quantiles = [&](double probability) {
    return at_each_corner(posteriors, [&](const auto& at) { return at.quantile(probability); });
  };

  SpotAnalysis analysis;
  analysis.mean = at_each_corner(posteriors, [](const auto& at) { return at.mean(); });
  analysis.variance = {extreme_variance(group, corners.nominal, 1), posteriors.nominal.variance(),
                       extreme_variance(group, corners.nominal, -1)};
  analysis.credible_lower = quantiles((1 - group.credibility) / 2);
  analysis.credible_upper = quantiles((1 + group.credibility) / 2);
  if (const auto target = group.target_mean) {
    analysis.further_needed =
        at_each_corner(corners, [&](const auto& at) { return further_spots(at, *target); });
  }
  if (group.size) {
    const double seen = static_cast<double>(group.corroded) / static_cast<double>(*group.size);
    analysis.none_unseen = {posteriors.upper.cdf(seen), posteriors.nominal.cdf(seen),
                            posteriors.lower.cdf(seen)};
  }
  analysis.curve = spot_curve(corners, analysis.further_needed.upper.value_or(0));

  const SpotPosterior prior({group.alpha.nominal, group.beta.nominal, 1, 0, 0, group.size});
  for (int percent = 0; percent <= 100; ++percent) {
    analysis.fractions.push_back(percent / 100.0);
    analysis.prior_cdf.push_back(prior.cdf(percent / 100.0));
    analysis.posterior_cdf.push_back(posteriors.nominal.cdf(percent / 100.0));
  }
  return analysis;
}

}  // namespace pipebound::evidence
