// A long line's limits each hold only a few neighbouring joints, so its knapsack falls into parts
// that share no limit. Branching on each alone takes time in proportion to their number.
#pragma once

#include <map>

#include "planning/knapsack/knapsack.hpp"

namespace pipebound::planning {

/// Packs one knapsack after another, and reuses the parts that the one before had too.
class PartwisePacker {
 public:
  explicit PartwisePacker(KnapsackEffort effort) : effort_(effort) {}

  Packing pack(const Knapsack& knapsack);

 private:
  KnapsackEffort effort_;
  std::map<std::vector<double>, Packing> known_;  ///< By all the numbers of a part.
};

}  // namespace pipebound::planning
