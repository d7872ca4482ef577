#include "planning/knapsack/separate_parts.hpp"

#include <boost/pending/disjoint_sets.hpp>

namespace pipebound::planning {
namespace {

/// The groups of each part.
std::map<std::size_t, std::vector<std::size_t>> separate_groups(const Knapsack& knapsack) {
  const std::size_t groups = knapsack.groups.size();
  boost::disjoint_sets_with_storage<> joined(groups + knapsack.limits.size());
  for (std::size_t group = 0; group < groups; ++group) {
    for (const Knapsack::Item& item : knapsack.groups[group]) {
      for (const Knapsack::Use& use : item.uses) joined.union_set(group, groups + use.limit);
    }
  }
  std::map<std::size_t, std::vector<std::size_t>> parts;
  for (std::size_t group = 0; group < groups; ++group)
    parts[joined.find_set(group)].push_back(group);
  return parts;
}

/// With only the limits that these groups use.
Knapsack knapsack_of_groups(const Knapsack& whole, const std::vector<std::size_t>& groups) {
  Knapsack part;
  std::map<std::size_t, std::size_t> places;
  for (const std::size_t group : groups) {
    for (Knapsack::Item& item : part.groups.emplace_back(whole.groups[group])) {
      for (Knapsack::Use& use : item.uses) {
        const auto [place, is_new] = places.try_emplace(use.limit, part.limits.size());
        if (is_new) part.limits.push_back(whole.limits[use.limit]);
        use.limit = place->second;
      }
    }
  }
  return part;
}

std::vector<double> numbers_of(const Knapsack& knapsack) {
  std::vector<double> numbers = knapsack.limits;
  for (const auto& items : knapsack.groups) {
    numbers.push_back(-static_cast<double>(items.size()));
    for (const Knapsack::Item& item : items) {
      numbers.insert(numbers.end(), {item.cost, static_cast<double>(item.uses.size())});
      for (const auto& [limit, amount] : item.uses)
        numbers.insert(numbers.end(), {static_cast<double>(limit), amount});
    }
  }
  return numbers;
}

}  // namespace

Packing PartwisePacker::pack(const Knapsack& knapsack) {
  Packing whole{Packing::Status::found, std::vector<std::size_t>(knapsack.groups.size())};
  std::map<std::vector<double>, Packing> used;
  for (const auto& [root, groups] : separate_groups(knapsack)) {
    const Knapsack part = knapsack_of_groups(knapsack, groups);
    std::vector<double> numbers = numbers_of(part);
    const auto known = known_.find(numbers);
    Packing packing =
        known != known_.end() ? known->second : pack_each(part, {part.limits}, effort_).front();
    if (packing.status != Packing::Status::found) return packing;
    for (std::size_t k = 0; k < groups.size(); ++k) whole.chosen[groups[k]] = packing.chosen[k];
    whole.cost += packing.cost;
    whole.bound += packing.bound;
    used.emplace(std::move(numbers), packing);
  }
  known_ = std::move(used);
  return whole;
}

}  // namespace pipebound::planning
