// The line's mean rate of growth, told apart from the tools' biases as far as that can be done.
#pragma once

#include "evidence/matching/mean_change.hpp"

namespace pipebound::evidence::matching {

struct RateOptions {
  double confidence = 0.95;
  /// Where the deck states no bias, a tool may read this much too deep or too shallow, in % of
  /// wall.
  double unknown_bias = 5;
};

/// In % of wall, and years.
struct LineRate {
  MeanChanges changes;
  Fitted rate;
  /// How much too deep each run reads, beyond the deck's intercept.
  std::vector<Fitted> biases;
  /// How much deeper each run after the first reads than the one before, for the same true depth.
  std::vector<Fitted> bias_steps;
};

/// The standard deviation of a run's bias, before any comparison.
double prior_bias_sd(const Survey& survey, const RateOptions& options);

/// Empty if no two runs in a row have enough pairs.
std::optional<LineRate> fit_line_rate(const History& history, const RateOptions& options);

}  // namespace pipebound::evidence::matching
