#include "pipebound/evidence/population.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>

namespace pipebound::evidence {
namespace {

/// E[max(G − x, 0)] for the growth G.
double expected_excess(double mean, double scale, double x) {
  if (x <= 0) return mean - x;
  constexpr double as_good_as_constant = 1e6;
  if (mean <= 0 || mean >= as_good_as_constant * scale) return std::max(mean - x, 0.0);
  const double shape = mean / scale;
  const double z = x / scale;
  // G is surely above x, and Boost's Γ(shape) could overflow.
  if ((z < shape / 2 && shape > 500) || (z < 1 && shape > 100)) return mean - x;
  const auto in_double =
      boost::math::policies::make_policy(boost::math::policies::promote_double<false>());
  return (mean - x) * boost::math::gamma_q(shape, z, in_double) +
         scale * std::exp(shape * std::log(z) - z - std::lgamma(shape));
}

}  // namespace

double Population::count() const { return std::accumulate(counts_.begin(), counts_.end(), 0.0); }

double Population::mean() const {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += counts_[i] * centre(i);
  return sum / count();
}

double Population::variance() const {
  const double middle = mean();
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += counts_[i] * std::pow(centre(i) - middle, 2);
  return sum / count();
}

double Population::depth_exceeded_by(double defects) const {
  double deeper = 0;
  for (std::size_t i = size; i-- > 0;) {
    if (counts_[i] > 0 && deeper + counts_[i] >= defects) {
      return std::min(centre(i) + step * (0.5 - (defects - deeper) / counts_[i]), 100.0);
    }
    deeper += counts_[i];
  }
  return 0;
}

Population Population::above(double depth) const {
  Population deeper = *this;
  for (std::size_t i = 0; i < size; ++i) {
    deeper[i] *= std::clamp((centre(i) - depth) / step + 0.5, 0.0, 1.0);
  }
  return deeper;
}

Population Population::scaled(double factor) const {
  Population result = *this;
  for (double& count : result.counts_) count *= factor;
  return result;
}

Population Population::grown(const GammaProcess& process, double years) const {
  // The chance that a defect, placed evenly within its step, moves on by k steps or more. This
  // keeps the mean growth exact, however small it is beside a step.
  std::array<double, size + 1> at_least{1};
  const double mean = process.mean_rate * years;
  double excess = mean;
  for (std::size_t k = 1; k <= size; ++k) {
    const double next = expected_excess(mean, process.scale, static_cast<double>(k) * step);
    at_least[k] = std::clamp((excess - next) / step, 0.0, at_least[k - 1]);
    excess = next;
  }

  Population later;
  constexpr std::size_t last = size - 1;
  for (std::size_t from = 0; from < size; ++from) {
    for (std::size_t k = 0; from + k < last; ++k) {
      later[from + k] += counts_[from] * (at_least[k] - at_least[k + 1]);
    }
    later[last] += counts_[from] * at_least[last - from];
  }
  return later;
}

}  // namespace pipebound::evidence
