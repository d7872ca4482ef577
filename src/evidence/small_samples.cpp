#include "evidence/small_samples.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "pipebound/random/normal.hpp"

namespace pipebound::evidence {

PairMoments::PairMoments(const std::vector<double>& x, const std::vector<double>& y)
    : count(static_cast<double>(x.size())) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    mean_x += x[i] / count;
    mean_y += y[i] / count;
  }
  for (std::size_t i = 0; i < x.size(); ++i) {
    xx += (x[i] - mean_x) * (x[i] - mean_x) / (count - 1);
    xy += (x[i] - mean_x) * (y[i] - mean_y) / (count - 1);
    yy += (y[i] - mean_y) * (y[i] - mean_y) / (count - 1);
  }
}

double PairMoments::residual_variance(double slope, int parameters) const {
  return std::max(yy - 2 * slope * xy + slope * slope * xx, 0.0) * (count - 1) /
         (count - parameters);
}

double normal_reach(double confidence) { return random::normal_quantile(0.5 * (1 + confidence)); }

Fitted with_t_interval(double value, double se, double freedom, double confidence) {
  const double reach = se * quantile(boost::math::students_t(freedom), 0.5 * (1 + confidence));
  return {value, se, value - reach, value + reach};
}

Fitted with_variance_interval(double variance, double freedom, double confidence) {
  const auto end = [&](double probability) {
    return variance * freedom / (2 * boost::math::gamma_p_inv(freedom / 2, probability));
  };
  return {variance, variance * std::sqrt(2 / freedom), end(0.5 * (1 + confidence)),
          end(0.5 * (1 - confidence))};
}

Fitted with_share_interval(double successes, double count, double confidence) {
  const auto least = [&](double hits) {
    return hits == 0 ? 0 : boost::math::ibeta_inv(hits, count - hits + 1, 0.5 * (1 - confidence));
  };
  const double share = successes / count;
  return {share, std::sqrt(share * (1 - share) / count), least(successes),
          1 - least(count - successes)};
}

Fitted fitted_slope(const PairMoments& moments, double confidence) {
  const double slope = moments.xy / moments.xx;
  const double variance = moments.residual_variance(slope, 2) / ((moments.count - 1) * moments.xx);
  return with_t_interval(slope, std::sqrt(variance), moments.count - 2, confidence);
}

}  // namespace pipebound::evidence
