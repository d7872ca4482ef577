// A defect's life simulated in the plainest way, every inspection drawn by chance. It shares no
// code with the product.
#pragma once

#include <functional>
#include <random>
#include <string>
#include <vector>

namespace pipebound::testing {

/// The defaults are those of `plain_deck`.
struct PlainProblem {
  std::string model = "dnv_rp_f101";
  double depth = 3, length = 200, length_rate = 2, leak_depth = 1;
  double model_error_cov = 0, depth_with_rate = 0;  ///< The latter is a correlation of scores.
  double exponent = 1, shape_rate = 0;              ///< Power law; gamma process if above 0.
  bool is_new = false, is_line = false;
  std::vector<double> times{5, 10, 15};
  std::function<double(double)> pod = [](double d) { return 1 - std::exp(-0.4 * d); };
  double depth_sd = 0.6, length_sd = 0, coverage = 1;
  bool same_area = false;
  double known_wall = 9.52;
  double leak_cost = 30, burst_cost = 30;
  bool interval_end = false;
  /// Of the depth at year 5.
  std::function<double(double)> likelihood = [](double) { return 1.0; };
};

extern const char* const plain_deck;

struct PlainMean {
  double value = 0, se = 0;
};

struct PlainResult {
  PlainMean pf, repairs, cost, leaks, pf_at_12, rate_at_12;
};

PlainResult simulate_plainly(const PlainProblem& problem, int lives = 100'000);

}  // namespace pipebound::testing
