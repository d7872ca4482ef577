// What whole items imply about a limit, but fractions of them do not. Without it, a budget just
// short of two prices lets the relaxation buy nearly two, and branching cannot close that gap.
#pragma once

#include <vector>

#include "planning/knapsack/knapsack.hpp"

namespace pipebound::planning {

/// Σ coefficient·taken ≤ bound, over items that are numbered through all the groups.
struct Inequality {
  std::vector<int> items;
  std::vector<double> coefficients;
  double bound = 0;
};

/// The items that use one limit.
class LimitUsers {
 public:
  /// One for each of the knapsack's limits.
  static std::vector<LimitUsers> of(const Knapsack& knapsack);

  /// 0 if there is no user.
  [[nodiscard]] double greatest_amount() const { return amounts_.empty() ? 0 : amounts_.back(); }

  /// The greatest sum of the amounts, each taken any number of times, that is within the limit.
  /// If there are too many sums to try, it is the limit itself.
  [[nodiscard]] double usable(double limit) const;

  /// For amounts that are near each other, but not equal: how many fit, and that so many fit only
  /// if they are among the least.
  [[nodiscard]] std::vector<Inequality> counts_within(double limit) const;

 private:
  struct User {
    std::size_t group;
    int item;
    double amount;
  };

  /// How many times the least amount goes into it.
  [[nodiscard]] double count_of(double amount) const;
  [[nodiscard]] double most_that_fit(double limit) const;

  std::vector<User> users_;      ///< In the order of their groups.
  std::vector<double> amounts_;  ///< The different ones, in rising order.
};

}  // namespace pipebound::planning
