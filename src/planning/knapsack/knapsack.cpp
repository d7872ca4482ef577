#include "planning/knapsack/knapsack.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "planning/knapsack/knapsack_program.hpp"

namespace pipebound::planning {
namespace {

/// Leaving out groups takes a solve each, and a list of hundreds is no clearer for being minimal.
constexpr std::size_t most_groups_to_narrow = 40;
constexpr int nodes_to_test_conflict = 200;

/// The best packing of shortlisted items. The solver sees only the groups that still have a choice.
Packing pack_shortlist(const Knapsack& knapsack, const Shortlist& shortlist, double slack,
                       int nodes) {
  Knapsack open{{}, knapsack.limits};
  double settled_cost = 0;
  for (std::size_t group = 0; group < shortlist.size(); ++group) {
    const auto& items = knapsack.groups[group];
    if (shortlist[group].size() > 1) {
      auto& choices = open.groups.emplace_back();
      for (const std::size_t item : shortlist[group]) choices.push_back(items[item]);
      continue;
    }
    const Knapsack::Item& settled = items[shortlist[group].at(0)];
    settled_cost += settled.cost;
    for (const auto& [limit, amount] : settled.uses) {
      open.limits[limit] = std::max(open.limits[limit] - amount, 0.0);
    }
  }
  Packing part = open.groups.empty() ? Packing{Packing::Status::found}
                                     : PackingProgram(open).branch(slack, nodes);
  if (part.status != Packing::Status::found) return part;
  Packing whole{part.status, {}, part.cost + settled_cost, part.bound + settled_cost};
  auto next = part.chosen.begin();
  for (const auto& items : shortlist) whole.chosen.push_back(items[items.size() > 1 ? *next++ : 0]);
  return whole;
}

std::size_t choices_in(const Shortlist& shortlist) {
  std::size_t choices = 0;
  for (const auto& items : shortlist) choices += items.size() - 1;
  return choices;
}

// In a large fleet nearly every group is settled by the relaxation, so branching starts on the
// items that it uses, and takes in others only if it must.
Packing pack_with(PackingProgram& whole, const Knapsack& knapsack, const KnapsackEffort& effort) {
  if (!whole.relax()) return {Packing::Status::impossible};
  const double floor = whole.relaxed_cost();
  const double slack = effort.gap * floor;

  Packing best;
  const auto found = [](const Packing& packing) {
    return packing.status == Packing::Status::found;
  };
  const auto improve_among = [&](const Shortlist& items) {
    if (found(best) && choices_in(items) > effort.choices) return Packing{};
    Packing packing = pack_shortlist(knapsack, items, slack, effort.nodes);
    if (found(packing) && (!found(best) || packing.cost < best.cost)) best = packing;
    best.bound = std::min(floor, best.cost);
    return packing;
  };
  for (const Shortlist& items :
       {whole.items_in_use(), whole.items_within(slack / 20), whole.items_within(slack)}) {
    improve_among(items);
    if (found(best) && best.cost - floor <= slack) return best;
  }
  if (!found(best)) return whole.branch(slack, effort.nodes);

  // These items hold every cheaper packing, so their bound is the whole knapsack's.
  const Packing widest = improve_among(whole.items_within(best.cost - floor));
  if (found(widest)) best.bound = std::min(widest.bound, best.cost);
  return best;
}

/// Adds the solver's answer up again from the original figures.
void check_within_limits(const Knapsack& knapsack, const Packing& packing) {
  std::vector<double> used(knapsack.limits.size());
  for (std::size_t group = 0; group < packing.chosen.size(); ++group) {
    for (const auto& [limit, amount] : knapsack.groups[group][packing.chosen[group]].uses) {
      used[limit] += amount;
      if (used[limit] > knapsack.limits[limit] * (1 + limit_rounding))
        throw std::runtime_error("the integer solver's answer breaks a limit");
    }
  }
}

/// The knapsack of just these groups and limits.
Knapsack part_of(const Knapsack& knapsack, const KnapsackConflict& part) {
  std::vector<bool> kept(knapsack.limits.size());
  for (const std::size_t limit : part.limits) kept[limit] = true;
  Knapsack smaller{{}, knapsack.limits};
  for (const std::size_t group : part.groups) {
    for (auto& item : smaller.groups.emplace_back(knapsack.groups[group])) {
      std::erase_if(item.uses, [&](const auto& use) { return !kept[use.limit]; });
      item.cost = 0;
    }
  }
  return smaller;
}

bool proved_impossible(const Knapsack& knapsack, bool by_branching) {
  if (knapsack.groups.empty()) return false;
  PackingProgram program(knapsack);
  if (!program.relax()) return true;
  return by_branching &&
         program.branch(0, nodes_to_test_conflict).status == Packing::Status::impossible;
}

/// Takes out of `members` each one without which `still_impossible` holds.
template <class Test>
void narrow(std::vector<std::size_t>& members, const Test& still_impossible) {
  for (auto i = static_cast<std::ptrdiff_t>(members.size()) - 1; i >= 0; --i) {
    const std::size_t member = members[i];
    members.erase(members.begin() + i);
    if (!still_impossible()) members.insert(members.begin() + i, member);
  }
}

}  // namespace

std::vector<Packing> pack_each(Knapsack knapsack, const std::vector<std::vector<double>>& limits,
                               const KnapsackEffort& effort) {
  PackingProgram whole(knapsack);
  std::vector<Packing> packings;
  for (const std::vector<double>& amounts : limits) {
    knapsack.limits = amounts;
    packings.push_back(pack_with(whole, knapsack, effort));
    check_within_limits(knapsack, packings.back());
  }
  return packings;
}

KnapsackConflict find_conflict(const Knapsack& knapsack) {
  KnapsackConflict conflict{std::vector<std::size_t>(knapsack.groups.size()),
                            std::vector<std::size_t>(knapsack.limits.size())};
  std::iota(conflict.groups.begin(), conflict.groups.end(), 0);
  std::iota(conflict.limits.begin(), conflict.limits.end(), 0);
  const bool small = knapsack.groups.size() <= most_groups_to_narrow;
  const bool by_branching = small || !proved_impossible(part_of(knapsack, conflict), false);
  const auto still_impossible = [&] {
    return proved_impossible(part_of(knapsack, conflict), by_branching);
  };
  narrow(conflict.limits, still_impossible);

  const Knapsack narrowed = part_of(knapsack, conflict);
  std::erase_if(conflict.groups, [&](std::size_t group) {
    const auto& items = narrowed.groups[group];
    return std::any_of(items.begin(), items.end(),
                       [](const auto& item) { return item.uses.empty(); });
  });
  if (conflict.groups.size() <= most_groups_to_narrow) narrow(conflict.groups, still_impossible);
  return conflict;
}

}  // namespace pipebound::planning
