// Rates on a logarithmic grid about the line's mean, so that lognormal spreads are sums over cells.
#pragma once

#include <array>
#include <cmath>

#include "evidence/matching/tuning.hpp"

namespace pipebound::evidence::matching {

/// A number for each cell of the grid.
using ByRate = std::array<double, tuning::rate_cells>;

/// A cell's rate over the line's.
inline double rate_factor(int cell) {
  return std::exp(tuning::rate_step * (cell - tuning::line_cell));
}

/// Scales the numbers to a sum of 1, and returns the sum that they had.
double normalise(ByRate& numbers);

/// A lognormal spread about each cell's rate, which keeps that rate as its mean.
class RateSpread {
 public:
  /// The standard deviation of the rate's logarithm.
  explicit RateSpread(double log_sd);

  [[nodiscard]] const ByRate& about(int cell) const { return shares_[cell]; }
  /// For each cell, the mean of a function of the rates that spread about it.
  [[nodiscard]] ByRate means_of(const ByRate& values) const;
  /// The distribution of rates that spread about cells with these probabilities.
  [[nodiscard]] ByRate spread(const ByRate& probabilities) const;

 private:
  std::array<ByRate, tuning::rate_cells> shares_{};
};

}  // namespace pipebound::evidence::matching
