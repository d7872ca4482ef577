// A knapsack as COIN-OR sees it.
#pragma once

#include <OsiClpSolverInterface.hpp>
#include <functional>

#include "planning/knapsack/knapsack.hpp"
#include "planning/knapsack/tightening.hpp"

namespace pipebound::planning {

/// For each group, the indices of some of its items.
using Shortlist = std::vector<std::vector<std::size_t>>;

/// A linear program with a column for each item, a row for each group and one for each limit, and
/// those that tighten the limits.
/// Costs and limits are scaled to about 1, since the solver's tolerances are absolute.
class PackingProgram {
 public:
  /// The knapsack must outlive it, and only its limits may change.
  explicit PackingProgram(const Knapsack& knapsack);

  /// Solves with items taken in fractions, under the knapsack's limits as they are now. False if
  /// even that is impossible.
  bool relax();

  double relaxed_cost() const { return solver_.getObjValue() * unit_; }

  /// The items of which the relaxed packing takes any part.
  Shortlist items_in_use() const;

  /// The items of every packing that costs at most `excess` more than the relaxed one: taking an
  /// item adds at least its reduced cost.
  Shortlist items_within(double excess) const;

  /// Stops early at a packing that costs at most `slack` more than the bound.
  Packing branch(double slack, int nodes) const;

 private:
  void load();
  void start_from_cheapest();
  void take_limits();
  Shortlist items_where(const std::function<bool(std::size_t column)>& wanted) const;

  const Knapsack& knapsack_;
  double unit_;
  std::vector<LimitUsers> users_;
  std::vector<double> limit_units_;
  std::vector<double> taken_limits_;
  OsiClpSolverInterface solver_;
};

}  // namespace pipebound::planning
