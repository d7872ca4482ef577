// Tells a row that sums up others by its numbers, whatever language its label is in.
#pragma once

#include <array>
#include <cmath>

#include "pipebound/pipe/feature.hpp"

namespace pipebound::io {

class SummaryRows {
 public:
  void add(const pipe::Feature& feature);

  /// Whether its depth and its length are the same statistic of the features above: of all of them,
  /// or of those since the last such row.
  bool sums_up(const pipe::Feature& row);

 private:
  struct Statistics {
    double count = 0, sum = 0, least = HUGE_VAL, most = 0;

    void add(double value);
    std::array<double, 4> all() const { return {sum / count, sum, least, most}; }
  };
  struct Sizes {
    Statistics depth, length;

    bool explain(const pipe::Feature& row) const;
  };

  Sizes all_, latest_;
  bool is_latest_summed_ = false;
};

}  // namespace pipebound::io
