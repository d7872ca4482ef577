#pragma once

#include "pipebound/random/marginal.hpp"
#include "planning/kernels/kernels.hpp"

namespace pipebound::planning {

/// How a gamma process shares its growth among the steps. That is independent of its total over the
/// span, which is one of the model's variables, where the importance density can follow it.
///
/// Under frequent inspection a defect fails mostly by a rare jump between two of them. So a quarter
/// of the paths get extra growth in one such interval, and all are weighted to make up for it.
class GammaPath {
 public:
  GammaPath(double shape_rate, const std::vector<Step>& steps);

  /// The number of standard normal coordinates that a path takes.
  [[nodiscard]] int dimension() const;

  /// How many intervals between inspections may get a jump; 1 if none does.
  [[nodiscard]] int intervals() const { return std::max(static_cast<int>(intervals_.size()), 1); }

  /// Sets each step's clock but the first, so that they end at the last step's time for a defect
  /// that was there at the start. Returns each path's weight, unless all are 1.
  std::optional<Lanes> draw(const Singles* u, const Singles& birth, Block& clocks) const;

 private:
  /// A jump adds one of these to the shape of an interval's gamma distribution.
  static constexpr std::array<int, 3> jump_shapes{4, 12, 36};

  /// From one inspection to the next.
  struct Interval {
    std::vector<std::size_t> steps;
    double shape = 0;
    /// A jump here makes a path (this × the interval's share)^(the jump's shape) times as likely.
    std::array<double, jump_shapes.size()> gearing{};
  };

  void add_jumps(const Singles& choice, const Singles& size, Block& increments) const;
  [[nodiscard]] Lanes weights(const Block& increments) const;
  void accumulate(const Singles& birth, Block& clocks) const;

  std::vector<double> times_;
  std::vector<random::Marginal> increments_;
  std::vector<Interval> intervals_;  ///< Empty if there are no jumps.
};

}  // namespace pipebound::planning
