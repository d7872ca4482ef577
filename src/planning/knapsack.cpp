#include "planning/knapsack.hpp"

#include <fmt/format.h>

#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

namespace pipebound::planning {
namespace {

/// Leaving out groups takes a solve each, and a list of hundreds is no clearer for being minimal.
constexpr std::size_t most_groups_to_narrow = 40;
constexpr int nodes_to_test_conflict = 200;

struct ItemPlace {
  std::size_t group;
  std::size_t item;
};

/// A linear program with a column for each of some items, a row for each group and one for each
/// limit. Costs and limits are scaled to about 1, since the solver's tolerances are absolute.
class PackingProgram {
 public:
  PackingProgram(const Knapsack& knapsack, std::vector<ItemPlace> columns)
      : knapsack_(knapsack), columns_(std::move(columns)), unit_(typical_cost(knapsack)) {
    solver_.messageHandler()->setLogLevel(0);
    load();
  }

  /// Solves with items taken in fractions. False if even that is impossible.
  bool relax() {
    solver_.setHintParam(OsiDoDualInInitial, true);
    solver_.setHintParam(OsiDoPresolveInInitial, false);
    solver_.initialSolve();
    if (solver_.isProvenPrimalInfeasible()) return false;
    if (!solver_.isProvenOptimal()) throw std::runtime_error("the calendar's solver broke down");
    return true;
  }

  double relaxed_cost() const { return solver_.getObjValue() * unit_; }

  /// The items of every packing that costs at most `excess` more than the relaxed one: taking an
  /// item adds at least its reduced cost.
  std::vector<ItemPlace> columns_within(double excess) const {
    std::vector<ItemPlace> near;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (solver_.getReducedCost()[i] <= excess / unit_ + 1e-6) near.push_back(columns_[i]);
    }
    return near;
  }

  /// Stops early at a packing that costs at most `slack` more than the bound.
  Packing branch(double slack, int nodes) const {
    CbcModel model(solver_);
    CbcSolverUsefulData settings;
    settings.noPrinting_ = true;
    settings.useSignalHandler_ = false;
    CbcMain0(model, settings);
    const std::string gap = fmt::format("{}", slack / unit_);
    const std::string most_nodes = std::to_string(nodes);
    std::vector<const char*> words = {"pipebound",
                                      "-log",
                                      "0",
                                      "-slog",
                                      "0",
                                      "-preprocess",
                                      "off",
                                      "-increment",
                                      "1e-9",
                                      "-allowableGap",
                                      gap.c_str(),
                                      "-maxNodes",
                                      most_nodes.c_str(),
                                      "-solve",
                                      "-quit"};
    CbcMain1(
        static_cast<int>(words.size()), words.data(), model, [](CbcModel*, int) { return 0; },
        settings);
    if (model.bestSolution() == nullptr) {
      return {model.isProvenInfeasible() ? Packing::Status::impossible
                                         : Packing::Status::undecided};
    }
    Packing packing = packing_of(model.bestSolution());
    packing.bound = std::min(packing.cost, model.getBestPossibleObjValue() * unit_);
    return packing;
  }

 private:
  static double typical_cost(const Knapsack& knapsack) {
    double least_sum = 0;
    double greatest = 0;
    for (const auto& group : knapsack.groups) {
      double least = std::numeric_limits<double>::infinity();
      for (const auto& item : group) {
        least = std::min(least, item.cost);
        greatest = std::max(greatest, item.cost);
      }
      least_sum += least;
    }
    const double mean = least_sum / static_cast<double>(knapsack.groups.size());
    return greatest > 0 ? std::max(mean, 1e-6 * greatest) : 1;
  }

  /// For each limit, the most that an item uses of it.
  std::vector<double> limit_units() const {
    std::vector<double> units(knapsack_.limits.size(), 0);
    for (const ItemPlace& place : columns_) {
      for (const auto& use : item_at(place).uses) {
        units[use.limit] = std::max(units[use.limit], use.amount);
      }
    }
    for (std::size_t i = 0; i < units.size(); ++i) {
      if (knapsack_.limits[i] > 0) units[i] = std::min(units[i], knapsack_.limits[i]);
      if (units[i] == 0) units[i] = 1;
    }
    return units;
  }

  void load() {
    const std::vector<double> units = limit_units();
    const std::size_t groups = knapsack_.groups.size();
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> rows;
    std::vector<double> values;
    std::vector<double> costs;
    for (const ItemPlace& place : columns_) {
      rows.push_back(static_cast<int>(place.group));
      values.push_back(1);
      for (const auto& use : item_at(place).uses) {
        rows.push_back(static_cast<int>(groups + use.limit));
        values.push_back(use.amount / units[use.limit]);
      }
      starts.push_back(static_cast<CoinBigIndex>(rows.size()));
      costs.push_back(item_at(place).cost / unit_);
    }
    std::vector<double> row_lower(groups, 1);
    std::vector<double> row_upper(groups, 1);
    for (std::size_t i = 0; i < units.size(); ++i) {
      row_lower.push_back(-solver_.getInfinity());
      row_upper.push_back(knapsack_.limits[i] / units[i]);
    }
    const auto count = static_cast<int>(columns_.size());
    const std::vector<double> ones(count, 1);
    solver_.loadProblem(count, static_cast<int>(row_upper.size()), starts.data(), rows.data(),
                        values.data(), nullptr, ones.data(), costs.data(), row_lower.data(),
                        row_upper.data());
    for (int column = 0; column < count; ++column) solver_.setInteger(column);
  }

  /// Adds the solver's answer up again from the original figures, and checks it.
  Packing packing_of(const double* solution) const {
    Packing packing{Packing::Status::found};
    std::vector<double> used(knapsack_.limits.size());
    bool sound = true;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (solution[i] < 0.5) continue;
      sound = sound && columns_[i].group == packing.chosen.size();
      packing.chosen.push_back(columns_[i].item);
      packing.cost += item_at(columns_[i]).cost;
      for (const auto& use : item_at(columns_[i]).uses) used[use.limit] += use.amount;
    }
    for (std::size_t i = 0; i < used.size(); ++i) {
      sound = sound && used[i] <= knapsack_.limits[i] * (1 + limit_rounding);
    }
    if (!sound || packing.chosen.size() != knapsack_.groups.size()) {
      throw std::runtime_error("the solver's calendar breaks a limit");
    }
    return packing;
  }

  const Knapsack::Item& item_at(const ItemPlace& place) const {
    return knapsack_.groups[place.group][place.item];
  }

  const Knapsack& knapsack_;
  std::vector<ItemPlace> columns_;
  double unit_;
  OsiClpSolverInterface solver_;
};

std::vector<ItemPlace> all_items(const Knapsack& knapsack) {
  std::vector<ItemPlace> places;
  for (std::size_t group = 0; group < knapsack.groups.size(); ++group) {
    for (std::size_t item = 0; item < knapsack.groups[group].size(); ++item) {
      places.push_back({group, item});
    }
  }
  return places;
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
  PackingProgram program(knapsack, all_items(knapsack));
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

// In a large fleet nearly every group is settled by the relaxation, so branching starts on the few
// items that could be in a packing within the gap, and takes in more only if it must.
Packing pack(const Knapsack& knapsack, const KnapsackEffort& effort) {
  PackingProgram whole(knapsack, all_items(knapsack));
  if (!whole.relax()) return {Packing::Status::impossible};
  const double floor = whole.relaxed_cost();
  const double slack = effort.gap * floor;

  Packing best = PackingProgram(knapsack, whole.columns_within(slack)).branch(slack, effort.nodes);
  if (best.status != Packing::Status::found) return whole.branch(slack, effort.nodes);
  best.bound = std::min(floor, best.cost);
  if (best.cost - floor <= slack) return best;

  const Packing wider =
      PackingProgram(knapsack, whole.columns_within(best.cost - floor)).branch(slack, effort.nodes);
  if (wider.status != Packing::Status::found) return best;
  if (wider.cost < best.cost) best = wider;
  best.bound = std::min(wider.bound, best.cost);
  return best;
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
