#include "planning/knapsack/tightening.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace pipebound::planning {
namespace {

/// Enough for a few prices. Where sums are denser than this, little of a limit is left unused.
constexpr int most_sums_tried = 4000;

/// Sums that differ by less than this share differ only in their order of adding.
constexpr double sum_rounding = 1e-11;

}  // namespace

std::vector<LimitUsers> LimitUsers::of(const Knapsack& knapsack) {
  std::vector<LimitUsers> all(knapsack.limits.size());
  int number = 0;
  for (std::size_t group = 0; group < knapsack.groups.size(); ++group) {
    for (const Knapsack::Item& item : knapsack.groups[group]) {
      for (const auto& [limit, amount] : item.uses) {
        all[limit].users_.push_back({group, number, amount});
        all[limit].amounts_.push_back(amount);
      }
      ++number;
    }
  }
  for (LimitUsers& own : all) {
    std::sort(own.amounts_.begin(), own.amounts_.end());
    own.amounts_.erase(std::unique(own.amounts_.begin(), own.amounts_.end()), own.amounts_.end());
  }
  return all;
}

double LimitUsers::usable(double limit) const {
  const double rounding = sum_rounding * limit;
  std::set<double> sums{0};
  int tried = 0;
  for (auto sum = sums.begin(); sum != sums.end(); ++sum) {
    for (const double amount : amounts_) {
      const double next = *sum + amount;
      if (next > limit + rounding) break;
      if (++tried > most_sums_tried || amount <= rounding) return limit;
      const auto near = sums.lower_bound(next - rounding);
      if (near == sums.end() || *near > next + rounding) sums.insert(near, next);
    }
  }
  return std::min(*sums.rbegin(), limit);
}

double LimitUsers::count_of(double amount) const {
  return std::floor(amount / amounts_.front() * (1 + sum_rounding));
}

/// Each group offers its greatest count at its least amount for one, and the least go first.
double LimitUsers::most_that_fit(double limit) const {
  std::vector<std::pair<double, double>> offers;
  for (std::size_t i = 0; i < users_.size(); ++i) {
    if (i == 0 || users_[i].group != users_[i - 1].group) offers.emplace_back(HUGE_VAL, 0);
    auto& [each, count] = offers.back();
    each = std::min(each, users_[i].amount / count_of(users_[i].amount));
    count = std::max(count, count_of(users_[i].amount));
  }
  std::sort(offers.begin(), offers.end());
  double fitted = 0;
  double left = limit * (1 + 2 * sum_rounding);
  for (const auto& [each, count] : offers) {
    if (count * each > left) return fitted + std::floor(left / each);
    fitted += count;
    left -= count * each;
  }
  return HUGE_VAL;
}

// With at most K counted, and at most ρ for each, K − 1 leave δ = limit − (K − 1)·ρ unused. So δ
// may be taken off the amount for each count, and K·δ off the limit.
std::vector<Inequality> LimitUsers::counts_within(double limit) const {
  double dearest = 0;
  for (const double amount : amounts_) dearest = std::max(dearest, amount / count_of(amount));
  if (amounts_.empty() || dearest <= amounts_.front() * (1 + sum_rounding)) return {};
  const double most = most_that_fit(limit);
  const double unused = std::min(limit - (most - 1) * dearest, amounts_.front());
  if (unused <= 0) return {};

  Inequality counts{{}, {}, most};
  Inequality excesses{{}, {}, (limit - most * unused) / dearest};
  for (const auto& [group, item, amount] : users_) {
    counts.items.push_back(item);
    counts.coefficients.push_back(count_of(amount));
    excesses.coefficients.push_back((amount - count_of(amount) * unused) / dearest);
  }
  excesses.items = counts.items;
  return {counts, excesses};
}

}  // namespace pipebound::planning
