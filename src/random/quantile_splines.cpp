#include "random/quantile_splines.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <map>

#include "pipebound/random/normal.hpp"

namespace pipebound::random {
namespace {

using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

double log_exponential(double u) {
  return std::log(u < 0 ? -std::log1p(-normal_cdf(u)) : -std::log(normal_cdf(-u)));
}

double log_gamma(double shape, double u) {
  if (u > 0) {
    const double x = boost::math::gamma_q_inv(shape, normal_cdf(-u), InDouble());
    if (x > 1e-12) return std::log(x);
  }
  // Near 0 the distribution function is xᵏ/Γ(k + 1), which can be inverted without underflow.
  const double small = (std::log(normal_cdf(u)) + std::lgamma(shape + 1)) / shape;
  if (small < -25) return small;
  return std::log(boost::math::gamma_p_inv(shape, normal_cdf(u), InDouble()));
}

double beta_lower_quantile(double alpha, double beta, double p) {
  // Likewise xᵃ/(a·B(a, b)).
  const double log_beta = std::lgamma(alpha) + std::lgamma(beta) - std::lgamma(alpha + beta);
  const double small = std::exp((std::log(p * alpha) + log_beta) / alpha);
  if (small * (1 + beta) < 1e-9) return small;
  return boost::math::ibeta_inv(alpha, beta, p);
}

/// A box search asks for the same few shapes thousands of times. They are rounded to 40 bits first,
/// so that the last digits of (mean/sd)² do not make each one new.
SharedSpline remembered(double first, double second, double (*quantile)(double, double, double)) {
  constexpr std::size_t capacity = 512;
  thread_local std::map<std::pair<double, double>, SharedSpline> known;
  const auto rounded = [](double x) { return x * 8193 - (x * 8193 - x); };
  const std::pair key{rounded(first), rounded(second)};
  if (const auto found = known.find(key); found != known.end()) return found->second;
  if (known.size() == capacity) known.clear();
  return known[key] = tabulate([&](double u) { return quantile(key.first, key.second, u); });
}

}  // namespace

SharedSpline tabulate(const std::function<double(double)>& function) {
  constexpr int margin = 2;  // Slopes come from five-point differences.
  std::array<double, Spline::pieces + 1 + 2 * margin> y{};
  for (int i = 0; i < static_cast<int>(y.size()); ++i) {
    y[i] = function(static_cast<double>(i - margin) / Spline::knots_per_unit - Spline::reach);
  }
  const auto slope = [&y](int i) {
    const double central = (8 * (y[i + 1] - y[i - 1]) - (y[i + 2] - y[i - 2])) / 12;
    // Fritsch and Carlson's limit keeps each piece increasing.
    return std::max(0.0, std::min({central, 3 * (y[i + 1] - y[i]), 3 * (y[i] - y[i - 1])}));
  };
  auto spline = std::make_shared<Spline>();
  for (int piece = 0; piece < Spline::pieces; ++piece) {
    const int i = piece + margin;
    const double rise = y[i + 1] - y[i];
    spline->coefficients[piece] = {y[i], slope(i), 3 * rise - 2 * slope(i) - slope(i + 1),
                                   slope(i) + slope(i + 1) - 2 * rise};
    std::ranges::copy(spline->coefficients[piece], spline->single_coefficients[piece].begin());
  }
  return spline;
}

SharedSpline log_exponential_spline() {
  static const SharedSpline spline = tabulate(log_exponential);
  return spline;
}

SharedSpline standard_gumbel_spline() {
  static const SharedSpline spline = tabulate([](double u) { return -log_exponential(-u); });
  return spline;
}

SharedSpline log_gamma_spline(double shape) {
  return remembered(shape, 0,
                    [](double k, double /*unused*/, double u) { return log_gamma(k, u); });
}

SharedSpline beta_spline(double alpha, double beta) {
  return remembered(alpha, beta, [](double a, double b, double u) {
    return u < 0 ? beta_lower_quantile(a, b, normal_cdf(u))
                 : 1 - beta_lower_quantile(b, a, normal_cdf(-u));
  });
}

}  // namespace pipebound::random
