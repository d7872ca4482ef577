// Where the lines of a block fail.
#pragma once

#include <Eigen/Core>

#include "reliability/kernels.hpp"
#include "reliability/rough_limit_state.hpp"

namespace pipebound::reliability {

/// The lines base + c·direction, of which only low ≤ c ≤ high counts.
struct Lines {
  std::vector<Singles> base;
  Eigen::VectorXd direction;
  Lanes low{}, high{};
  LaneMask used = all_lanes;
};

struct LineFailure {
  Lanes probability;
  Lanes position;  ///< Roughly where along the line that probability lies.
};

class LineRoots {
 public:
  explicit LineRoots(LimitState& limit_state);

  /// For lines that are safe up to one root and failed beyond it. Each block's search starts from
  /// the typical root and slope of the block before, and the first from `guess`.
  void solve_single(const Lines& lines, double guess, LineFailure& failure);

  /// For any lines: scans |c| ≤ reach on a grid shifted by `phase` in (0, 1), then refines every
  /// change of sign.
  void solve_all(const Lines& lines, double reach, const Lanes& phase, LineFailure& failure);

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  void evaluate(const Lines& lines, const Lanes& c, LaneMask wanted, Lanes& g);
  /// Narrows the brackets of `search_`. `sign` is −1 where the limit state rises through 0.
  void converge(const Lines& lines, LaneMask wanted, const Lanes* sign);
  /// Sets `root` to the next root of each line after grid node `node`, or to infinity.
  bool next_roots(const Lines& lines, const Lanes& first, std::array<int, random::lanes>& node,
                  Lanes& root);

  RootSearch search_{};
  LimitState& limit_state_;
  RoughLimitState* rough_;  ///< The same one, or null.
  random::Block u_, scan_;
  random::SingleBlock rough_u_;
  double typical_root_ = NAN, typical_slope_ = NAN;
  std::int64_t evaluations_ = 0;
};

}  // namespace pipebound::reliability
