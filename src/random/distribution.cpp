#include "pipebound/random/distribution.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "random/pbox.hpp"

namespace pipebound::random {
namespace {

void require(bool condition, const char* cause) {
  if (!condition) throw std::domain_error(cause);
}

void validate_moments_in_range(const Distribution& d) {
  require(std::isfinite(d.lower) && std::isfinite(d.upper), "it needs both lower and upper");
  require(d.lower < d.mean && d.mean < d.upper, "the mean must lie between lower and upper");
  const double widest = std::sqrt((d.mean - d.lower) * (d.upper - d.mean));
  if (d.sd < widest) return;
  throw std::domain_error(fmt::format("with mean {:g} on [{:g}, {:g}] the sd must be below {:.4g}",
                                      d.mean, d.lower, d.upper, widest));
}

}  // namespace

void validate(const Distribution& d) {
  require(std::isfinite(d.mean) && std::isfinite(d.sd), "the mean and spread must be finite");
  require(d.sd >= 0, "the spread must not be negative");
  require(d.lower < d.upper, "lower must be below upper");
  if (d.sd == 0 && d.family != Family::uniform && d.cdf_upper.empty()) {
    require(d.lower <= d.mean && d.mean <= d.upper, "the mean must lie between lower and upper");
    return;
  }
  switch (d.family) {
    case Family::weibull:
    case Family::gamma:
      require(d.mean > 0, "the mean must be positive");
      require(d.sd <= 20 * d.mean && d.sd >= 1e-4 * d.mean, "the cov must lie in [0.0001, 20]");
      break;
    case Family::lognormal:
    case Family::exponential:
      require(d.mean > 0, "the mean must be positive");
      break;
    case Family::pbox:
      if (!d.cdf_upper.empty()) return validate_cdf_bounds(d.cdf_upper, d.cdf_lower);
      [[fallthrough]];
    case Family::beta:
      validate_moments_in_range(d);
      break;
    default:
      break;
  }
}

}  // namespace pipebound::random
