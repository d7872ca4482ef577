#include "pipebound/random/marginal.hpp"

#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "pipebound/random/normal.hpp"
#include "random/bisect.hpp"
#include "random/pbox.hpp"
#include "random/quantile_splines.hpp"
#include "random/weibull.hpp"

namespace pipebound::random {
namespace {

constexpr int all_bits = 56;

}  // namespace

Marginal::Marginal(const Distribution& distribution) {
  validate(distribution);
  const bool has_range = std::isfinite(distribution.lower) || std::isfinite(distribution.upper);
  if (distribution.family == Family::uniform && has_range) {
    shape_ = Shape::probability;
    offset_ = distribution.lower;
    scale_ = distribution.upper - distribution.lower;
    return;
  }
  if (distribution.family == Family::constant ||
      (distribution.sd == 0 && distribution.cdf_upper.empty())) {
    shape_ = Shape::constant;
    offset_ = distribution.mean;
    return;
  }
  fit(distribution);
  if (logarithmic_) exp_offset_ = static_cast<float>(std::exp(offset_));
  if (has_range && distribution.family != Family::beta && distribution.family != Family::pbox) {
    truncate(distribution.lower, distribution.upper);
  }
  lower_ = distribution.lower;
  upper_ = distribution.upper;
}

void Marginal::fit(const Distribution& distribution) {
  const double mean = distribution.mean;
  const double sd = distribution.sd;
  const double cov = sd / mean;
  switch (distribution.family) {
    case Family::constant:
    case Family::normal:
      offset_ = mean;
      scale_ = sd;
      break;
    case Family::lognormal:
      logarithmic_ = true;
      scale_ = std::sqrt(std::log1p(cov * cov));
      offset_ = std::log(mean) - 0.5 * scale_ * scale_;
      break;
    case Family::exponential:
    case Family::weibull:
      logarithmic_ = true;
      spline_ = log_exponential_spline();
      scale_ = distribution.family == Family::weibull ? weibull_exponent(cov) : 1;
      offset_ = std::log(mean) - std::lgamma(1 + scale_);
      break;
    case Family::gumbel:
      spline_ = standard_gumbel_spline();
      scale_ = sd * std::sqrt(6.0) / std::numbers::pi;
      offset_ = mean - std::numbers::egamma * scale_;
      break;
    case Family::gamma:
      logarithmic_ = true;
      spline_ = log_gamma_spline(1 / (cov * cov));
      offset_ = std::log(sd * cov);
      break;
    case Family::uniform:
      shape_ = Shape::probability;
      scale_ = 2 * std::numbers::sqrt3 * sd;
      offset_ = mean - 0.5 * scale_;
      break;
    case Family::beta: {
      offset_ = distribution.lower;
      scale_ = distribution.upper - distribution.lower;
      const double m = (mean - offset_) / scale_;
      const double size = m * (1 - m) * scale_ * scale_ / (sd * sd) - 1;
      spline_ = beta_spline(m * size, (1 - m) * size);
      break;
    }
    case Family::pbox:
      shape_ = Shape::pbox;
      pbox_ = std::make_shared<Distribution>(distribution);
      break;
  }
  if (spline_) shape_ = Shape::spline;
}

void Marginal::truncate(double lower, double upper) {
  constexpr double far = 30;
  const double from = bisect([&](double u) { return map(u) >= lower; }, -far, far, all_bits);
  const double to = bisect([&](double u) { return map(u) >= upper; }, -far, far, all_bits);
  const double kept =
      from > 0 ? normal_cdf(-from) - normal_cdf(-to) : normal_cdf(to) - normal_cdf(from);
  if (kept < 1e-12) throw std::domain_error("lower and upper cut away the whole distribution");
  const SharedSpline parent_spline = spline_;
  spline_ = tabulate([&](double u) {
    const double below = normal_cdf(from) + normal_cdf(u) * kept;
    const double above = normal_cdf(-to) + normal_cdf(-u) * kept;
    const double v = below < above ? normal_quantile(below) : -normal_quantile(above);
    return parent_spline ? (*parent_spline)(v) : v;
  });
  shape_ = Shape::spline;
}

void Marginal::map(const Lanes& u, Lanes& x) const {
  if (shape_ == Shape::constant) return x.fill(offset_);
  if (shape_ == Shape::pbox) {
    for (int i = 0; i < lanes; ++i) x[i] = pbox_quantile(*pbox_, u[i]);
    return;
  }
  if (shape_ == Shape::probability) kernel().normal_cdf(u, x);
  if (shape_ == Shape::spline) kernel().spline(*spline_, u, x);
  const Lanes& y = shape_ == Shape::identity ? u : x;
  (logarithmic_ ? kernel().exp_affine : kernel().affine)(offset_, scale_, y, x);
  if (std::isfinite(lower_) || std::isfinite(upper_)) {
    for (double& value : x) value = std::clamp(value, lower_, upper_);
  }
}

void Marginal::map(const Singles& u, Singles& x) const {
  if (shape_ != Shape::identity && shape_ != Shape::spline) {
    Lanes wide;
    convert(u, wide);
    map(wide, wide);
    return convert(wide, x);
  }
  if (shape_ == Shape::spline) kernel().single_spline(*spline_, u, x);
  const Singles& y = shape_ == Shape::identity ? u : x;
  if (logarithmic_) {
    kernel().single_exp(exp_offset_, static_cast<float>(scale_), y, x);
  } else {
    kernel().single_affine(static_cast<float>(offset_), static_cast<float>(scale_), y, x);
  }
  if (std::isfinite(lower_) || std::isfinite(upper_)) {
    const auto lower = static_cast<float>(lower_);
    const auto upper = static_cast<float>(upper_);
    for (float& value : x) value = std::clamp(value, lower, upper);
  }
}

double Marginal::map(double u) const {
  if (shape_ == Shape::constant) return offset_;
  if (shape_ == Shape::pbox) return pbox_quantile(*pbox_, u);
  double y = u;
  if (shape_ == Shape::probability) y = normal_cdf(u);
  if (shape_ == Shape::spline) y = (*spline_)(u);
  const double x = offset_ + scale_ * y;
  return std::clamp(logarithmic_ ? std::exp(x) : x, lower_, upper_);
}

}  // namespace pipebound::random
