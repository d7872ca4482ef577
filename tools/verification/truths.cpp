#include "truths.hpp"

#include <cmath>
#include <numbers>

namespace pipebound::verification {
namespace {

double phi(double u) { return 0.5 * std::erfc(-u / std::numbers::sqrt2); }

/// E[f(U); U < end] for a standard normal U, by Simpson's rule.
template <class Function>
double expectation(const Function& f, double end = 8.5, int intervals = 200) {
  constexpr double start = -8.5;
  const double step = (end - start) / intervals;
  double sum = 0;
  for (int i = 0; i <= intervals; ++i) {
    const double u = start + i * step;
    sum += (i % intervals == 0 ? 1 : 2 + 2 * (i % 2)) * std::exp(-0.5 * u * u) * f(u);
  }
  return sum * step / 3 / std::sqrt(2 * std::numbers::pi);
}

double log_sd(double cov) { return std::sqrt(std::log(1 + cov * cov)); }
double log_median(double mean, double cov) { return std::log(mean / std::sqrt(1 + cov * cov)); }

double burst_before_leak(double pressure) {
  return expectation([&](double wall_score) {
    const double wall = 9.52 + 0.38 * wall_score;
    const double z = 50 * 50 / (609.6 * wall);
    const double folias = std::sqrt(1 + 0.6275 * z - 0.003375 * z * z);
    const auto bursts = [&](double depth_score) {
      const double lost = 0.85 * std::fmax(4 + 0.6 * depth_score, 0) / wall;
      const double capacity = 2 * (358 + 68.95) * wall / 609.6 * (1 - lost) / (1 - lost / folias);
      return phi((log_median(pressure, 0.1) - std::log(capacity)) / log_sd(0.1));
    };
    return expectation(bursts, (0.8 * wall - 4) / 0.6);
  });
}

double failed_at_depth(double depth) {
  if (depth >= 9.52) return 1;
  const double r = depth / 9.52;
  const double bulging = std::sqrt(1 + 0.31 * 200 * 200 / (609.6 * 9.52));
  const double geometry = 2 * 9.52 / (609.6 - 9.52) * (1 - r) / (1 - r / bulging);
  return phi((log_median(4.96, 0.1) - log_median(496, 0.07) - std::log(geometry)) /
             std::hypot(log_sd(0.1), log_sd(0.07)));
}

}  // namespace

double curved_truth() {
  return expectation(
      [](double x2) {
        return expectation(
            [x2](double x3) {
              const double shift = 4 + 0.1 * (x2 * x2 + x3 * x3);
              return expectation([shift](double x4) { return phi(0.04 * x4 * x4 - shift); }, 8.5,
                                 60);
            },
            8.5, 60);
      },
      8.5, 60);
}

LeakAndBurst leak_and_burst_truth() {
  const double leak = phi((4 - 0.8 * 9.52) / std::hypot(0.6, 0.8 * 0.38));
  double low = 4;
  double high = 10;
  while (high - low > 1e-4)
    (burst_before_leak((low + high) / 2) < leak ? low : high) = (low + high) / 2;
  return {low, leak + burst_before_leak(low)};
}

double inspected_truth(int inspections, double mean_rate, double rate_cov) {
  return expectation(
      [&](double rate_score) {
        const double rate =
            std::exp(log_median(mean_rate, rate_cov) + log_sd(rate_cov) * rate_score);
        return expectation(
            [&](double depth_score) {
              double unrepaired = 1;
              double failed_before = 0;
              double pf = 0;
              for (int i = 1; i <= inspections + 1; ++i) {
                const double depth = 3 + 0.3 * depth_score + rate * 25 * i / (inspections + 1);
                const double failed = failed_at_depth(depth);
                pf += unrepaired * (failed - failed_before);
                failed_before = failed;
                unrepaired *= 1 - (1 - std::exp(-2.42 * depth)) * phi((depth - 0.6 * 9.52) / 0.74);
              }
              return pf;
            },
            8.5, 40);
      },
      8.5, 600);
}

double greatest_inspected_truth(int inspections, double low, double high, double rate_cov) {
  double greatest = 0;
  for (int i = 0; i <= 100; ++i) {
    greatest =
        std::fmax(greatest, inspected_truth(inspections, low + (high - low) * i / 100, rate_cov));
  }
  return greatest;
}

}  // namespace pipebound::verification
