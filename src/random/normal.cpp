#include "pipebound/random/normal.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

#include "random/kernels.hpp"

namespace pipebound::random {

double normal_pdf(double u) {
  return std::exp(-0.5 * u * u) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

double normal_cdf(double u) { return 0.5 * std::erfc(-u / std::numbers::sqrt2); }

double normal_quantile(double p) {
  if (p <= 0) return -HUGE_VAL;
  if (p >= 1) return HUGE_VAL;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p);
}

void normal_cdf(const Lanes& u, Lanes& p) { kernel().normal_cdf(u, p); }

void normal_quantile(const Lanes& p, Lanes& u) { kernel().normal_quantile(p, u); }

}  // namespace pipebound::random
