#include "random/log_density.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <numbers>

#include "pipebound/random/normal.hpp"
#include "random/bisect.hpp"
#include "random/weibull.hpp"

namespace pipebound::random {
namespace {

using Shape = LogDensity::Shape;
using Scale = LogDensity::Scale;

/// Near 0 the distribution function is xᵏ/Γ(k + 1), which is rightly 0 if Γ overflows.
using MayOverflow = boost::math::policies::policy<
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

double log_area(const LogDensity& density) {
  const double a = density.a;
  if (density.shape == Shape::normal) return 0.5 * std::log(2 * std::numbers::pi);
  if (density.shape == Shape::log_gamma) return std::lgamma(a) + a - a * std::log(a);
  return std::lgamma(a) + std::lgamma(density.b) - std::lgamma(a + density.b);
}

/// The probability of the range, from whichever tail keeps its accuracy.
double kept_by_range(const LogDensity& density) {
  if (density.shape == Shape::log_odds_beta ||
      !(std::isfinite(density.lower) || std::isfinite(density.upper)))
    return 1;
  const auto beyond = [&](double z, bool above) {
    if (density.shape == Shape::normal) return normal_cdf(above ? -z : z);
    const double x = density.a * std::exp(std::min(z, 100.0));
    return above ? boost::math::gamma_q(density.a, x, MayOverflow())
                 : boost::math::gamma_p(density.a, x, MayOverflow());
  };
  const auto [from, to] = std::minmax(
      {density.z_of(density.y_of(density.lower)), density.z_of(density.y_of(density.upper))});
  return from > 0 ? beyond(from, true) - beyond(to, true) : beyond(to, false) - beyond(from, false);
}

}  // namespace

std::optional<LogDensity> LogDensity::of(const Distribution& distribution) {
  const double mean = distribution.mean;
  const double sd = distribution.sd;
  const double cov = sd / mean;
  if (sd == 0) return std::nullopt;
  LogDensity density;
  switch (distribution.family) {
    case Family::constant:
    case Family::uniform:
    case Family::pbox:
      return std::nullopt;
    case Family::normal:
      density = {Scale::linear, Shape::normal, mean, sd};
      break;
    case Family::lognormal: {
      const double variance = std::log1p(cov * cov);
      density = {Scale::logarithmic, Shape::normal, std::log(mean) - 0.5 * variance,
                 std::sqrt(variance)};
      break;
    }
    case Family::exponential:
    case Family::weibull: {
      const double width = distribution.family == Family::weibull ? weibull_exponent(cov) : 1;
      density = {Scale::logarithmic, Shape::log_gamma, std::log(mean) - std::lgamma(1 + width),
                 width};
      break;
    }
    case Family::gumbel: {
      const double width = sd * std::sqrt(6.0) / std::numbers::pi;
      density = {Scale::linear, Shape::log_gamma, mean - std::numbers::egamma * width, -width};
      break;
    }
    case Family::gamma:
      density = {Scale::logarithmic, Shape::log_gamma, std::log(mean), 1, 1 / (cov * cov)};
      break;
    case Family::beta: {
      const double range = distribution.upper - distribution.lower;
      const double m = (mean - distribution.lower) / range;
      const double size = m * (1 - m) * range * range / (sd * sd) - 1;
      density = {Scale::log_odds, Shape::log_odds_beta, 0, 1, m * size, (1 - m) * size};
      break;
    }
  }
  density.lower = distribution.lower;
  density.upper = distribution.upper;
  density.constant =
      -log_area(density) - std::log(std::abs(density.width) * kept_by_range(density));
  return density;
}

double LogDensity::y_of(double x) const {
  if (scale == Scale::linear) return x;
  if (scale == Scale::logarithmic) return std::log(std::max(x, 0.0));
  return std::log((x - lower) / (upper - x));
}

double LogDensity::operator()(double y) const {
  const double z = z_of(y);
  if (shape == Shape::normal) return constant - 0.5 * z * z;
  if (shape == Shape::log_gamma) return constant + a * (z - std::expm1(z));
  return constant + a * z - (a + b) * (std::max(z, 0.0) + std::log1p(std::exp(-std::abs(z))));
}

double LogDensity::mode() const {
  return std::clamp(shape == Shape::log_odds_beta ? std::log(a / b) : offset, y_of(lower),
                    y_of(upper));
}

// Every shape is concave, so it falls all the way from the mode.
double LogDensity::tail(bool is_upper, double fall) const {
  constexpr int halvings = 12;
  const double from = mode();
  const double least = (*this)(from)-fall;
  const double step = (is_upper ? 1 : -1) * std::abs(width) / std::sqrt(a);
  const auto is_past = [&](double steps) { return (*this)(from + steps * step) < least; };
  double steps = 1;
  while (!is_past(steps)) steps *= 2;
  return std::clamp(from + step * bisect(is_past, 0, steps, halvings), y_of(lower), y_of(upper));
}

}  // namespace pipebound::random
