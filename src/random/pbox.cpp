#include "random/pbox.hpp"

#include <algorithm>
#include <stdexcept>

#include "pipebound/random/normal.hpp"

namespace pipebound::random {
namespace {

double interpolated_quantile(const CdfPoints& points, double p) {
  const auto above = std::find_if(points.begin() + 1, points.end() - 1,
                                  [p](const auto& point) { return point.second >= p; });
  const auto& [x0, p0] = *(above - 1);
  const auto& [x1, p1] = *above;
  return p1 > p0 ? x0 + (x1 - x0) * (p - p0) / (p1 - p0) : x1;
}

/// How far below its mean the p-quantile can lie, for a variable with this sd that reaches
/// `below` under its mean and `above` over it; q = 1 − p. These are the Chebyshev–Markov–Stieltjes
/// bounds: Cantelli's inequality, until the mass that balances it meets the end of the range.
double deepest_quantile(double below, double above, double sd, double p, double q) {
  const double variance = sd * sd;
  if (p * (variance + below * below) <= variance) return below;
  if (q * (variance + above * above) >= variance) return sd * std::sqrt(q / p);
  // Mass q at the top of the range, and the rest shared by the bottom and the quantile.
  const double range = below + above;
  return below - (variance + below * below - q * range * range) / (below - q * range);
}

}  // namespace

void validate_cdf_bounds(const CdfPoints& upper, const CdfPoints& lower) {
  for (const CdfPoints* points : {&upper, &lower}) {
    if (points->size() < 2 || points->front().second != 0 || points->back().second != 1) {
      throw std::domain_error("each bound on the CDF must run from probability 0 to 1");
    }
    for (std::size_t i = 1; i < points->size(); ++i) {
      const auto& [x0, p0] = (*points)[i - 1];
      const auto& [x1, p1] = (*points)[i];
      if (x1 < x0 || p1 < p0) throw std::domain_error("a bound on the CDF must not fall");
    }
  }
  for (const CdfPoints* points : {&upper, &lower}) {
    const double slack = 1e-9 * (lower.back().first - upper.front().first);
    for (const auto& knot : *points) {
      for (const double p : {knot.second, std::min(knot.second + 1e-12, 1.0)}) {
        if (interpolated_quantile(upper, p) > interpolated_quantile(lower, p) + std::abs(slack)) {
          throw std::domain_error("cdf_upper must be nowhere below cdf_lower");
        }
      }
    }
  }
}

double pbox_quantile(const Distribution& box, double u) {
  const double p = normal_cdf(u);
  if (!box.cdf_upper.empty()) {
    return std::lerp(interpolated_quantile(box.cdf_upper, p),
                     interpolated_quantile(box.cdf_lower, p), box.position);
  }
  const double q = normal_cdf(-u);
  const double below = box.mean - box.lower;
  const double above = box.upper - box.mean;
  return std::lerp(box.mean - deepest_quantile(below, above, box.sd, p, q),
                   box.mean + deepest_quantile(above, below, box.sd, q, p), box.position);
}

}  // namespace pipebound::random
