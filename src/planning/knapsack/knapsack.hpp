// The multiple-choice, multidimensional knapsack problem, solved with COIN-OR CBC.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace pipebound::planning {

/// A limit counts as met up to this share above it, which is the solver's own rounding.
inline constexpr double limit_rounding = 1e-6;

/// Take one item from each group, at the least total cost, within every limit.
struct Knapsack {
  struct Use {
    std::size_t limit = 0;  ///< An index into `limits`; at most one use of each in an item.
    double amount = 0;      ///< Positive.
  };
  struct Item {
    double cost = 0;
    std::vector<Use> uses;
  };

  std::vector<std::vector<Item>> groups;
  std::vector<double> limits;
};

/// When to stop. There is no time limit, so that the answer does not depend on the machine's load.
struct KnapsackEffort {
  double gap = 0;  ///< Relative.
  int nodes = 0;   ///< Of the branch-and-bound tree.
  /// Once it has a packing, it does not search among more choices than this for a better one.
  std::size_t choices = SIZE_MAX;
};

struct Packing {
  enum class Status { found, impossible, undecided };

  Status status = Status::undecided;
  std::vector<std::size_t> chosen = {};  ///< An item's index for each group.
  double cost = 0;
  double bound = 0;  ///< No packing costs less.
};

/// A packing under each set of `limits` in place of the knapsack's own. Each search starts from
/// the one before, which saves most of its time if their limits are near.
std::vector<Packing> pack_each(Knapsack knapsack, const std::vector<std::vector<double>>& limits,
                               const KnapsackEffort& effort);

/// Groups and limits that cannot be satisfied together, whatever the others do.
struct KnapsackConflict {
  std::vector<std::size_t> groups;
  std::vector<std::size_t> limits;
};

/// Narrows an impossible knapsack down by leaving out one limit or group at a time.
KnapsackConflict find_conflict(const Knapsack& knapsack);

}  // namespace pipebound::planning
