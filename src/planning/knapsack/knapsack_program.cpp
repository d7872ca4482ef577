#include "planning/knapsack/knapsack_program.hpp"

#include <fmt/format.h>

#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

namespace pipebound::planning {
namespace {

double typical_cost(const Knapsack& knapsack) {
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

/// The most that an item uses of a limit, unless the limit is less.
double limit_unit(const LimitUsers& users, double limit) {
  const double usable = users.usable(limit);
  const double unit =
      usable > 0 ? std::min(users.greatest_amount(), usable) : users.greatest_amount();
  return unit > 0 ? unit : 1;
}

}  // namespace

PackingProgram::PackingProgram(const Knapsack& knapsack)
    : knapsack_(knapsack), unit_(typical_cost(knapsack)), users_(LimitUsers::of(knapsack)) {
  for (std::size_t i = 0; i < users_.size(); ++i)
    limit_units_.push_back(limit_unit(users_[i], knapsack.limits[i]));
  solver_.messageHandler()->setLogLevel(0);
  load();
  take_limits();
  start_from_cheapest();
}

void PackingProgram::load() {
  const std::size_t groups = knapsack_.groups.size();
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> rows;
  std::vector<double> values;
  std::vector<double> costs;
  for (std::size_t group = 0; group < groups; ++group) {
    for (const Knapsack::Item& item : knapsack_.groups[group]) {
      rows.push_back(static_cast<int>(group));
      values.push_back(1);
      for (const auto& [limit, amount] : item.uses) {
        rows.push_back(static_cast<int>(groups + limit));
        values.push_back(amount / limit_units_[limit]);
      }
      starts.push_back(static_cast<CoinBigIndex>(rows.size()));
      costs.push_back(item.cost / unit_);
    }
  }
  std::vector<double> row_lower(groups, 1);
  row_lower.resize(groups + limit_units_.size(), -solver_.getInfinity());
  const std::vector<double> row_upper(row_lower.size(), 1);
  const auto count = static_cast<int>(costs.size());
  const std::vector<double> ones(count, 1);
  solver_.loadProblem(count, static_cast<int>(row_upper.size()), starts.data(), rows.data(),
                      values.data(), nullptr, ones.data(), costs.data(), row_lower.data(),
                      row_upper.data());
  solver_.getModelPtr()->scaling(0);
  for (int column = 0; column < count; ++column) solver_.setInteger(column);
}

void PackingProgram::take_limits() {
  if (taken_limits_ == knapsack_.limits) return;
  taken_limits_ = knapsack_.limits;
  const auto first_limit = static_cast<int>(knapsack_.groups.size());
  const int first_count = first_limit + static_cast<int>(users_.size());
  std::vector<int> outdated(solver_.getNumRows() - first_count);
  std::iota(outdated.begin(), outdated.end(), first_count);
  if (!outdated.empty()) solver_.deleteRows(static_cast<int>(outdated.size()), outdated.data());

  for (int i = 0; i < std::ssize(users_); ++i) {
    const double usable = users_[i].usable(knapsack_.limits[i]);
    solver_.setRowUpper(first_limit + i, usable / limit_units_[i]);
    for (const auto& [items, coefficients, bound] : users_[i].counts_within(usable)) {
      solver_.addRow(static_cast<int>(items.size()), items.data(), coefficients.data(),
                     -solver_.getInfinity(), bound);
    }
  }
}

/// Each group's cheapest item is the answer without limits, and so a start for the dual simplex.
void PackingProgram::start_from_cheapest() {
  CoinWarmStartBasis basis;
  basis.setSize(solver_.getNumCols(), solver_.getNumRows());
  for (int column = 0; column < solver_.getNumCols(); ++column) {
    basis.setStructStatus(column, CoinWarmStartBasis::atLowerBound);
  }
  for (int row = 0; row < solver_.getNumRows(); ++row) {
    basis.setArtifStatus(row, CoinWarmStartBasis::basic);
  }
  std::ptrdiff_t first = 0;
  int row = 0;
  for (const auto& items : knapsack_.groups) {
    const auto cheapest = std::min_element(
        items.begin(), items.end(), [](const auto& a, const auto& b) { return a.cost < b.cost; });
    basis.setStructStatus(static_cast<int>(first + (cheapest - items.begin())),
                          CoinWarmStartBasis::basic);
    basis.setArtifStatus(row++, CoinWarmStartBasis::atLowerBound);
    first += std::ssize(items);
  }
  solver_.setWarmStart(&basis);
}

bool PackingProgram::relax() {
  take_limits();
  solver_.resolve();
  if (solver_.isProvenPrimalInfeasible()) return false;
  if (!solver_.isProvenOptimal()) throw std::runtime_error("the integer solver broke down");
  return true;
}

Shortlist PackingProgram::items_where(const std::function<bool(std::size_t column)>& wanted) const {
  Shortlist items(knapsack_.groups.size());
  std::size_t column = 0;
  for (std::size_t group = 0; group < items.size(); ++group) {
    for (std::size_t item = 0; item < knapsack_.groups[group].size(); ++item) {
      if (wanted(column++)) items[group].push_back(item);
    }
  }
  return items;
}

Shortlist PackingProgram::items_in_use() const {
  const double* const taken = solver_.getColSolution();
  return items_where([&](std::size_t column) { return taken[column] > 1e-9; });
}

Shortlist PackingProgram::items_within(double excess) const {
  const double* const reduced = solver_.getReducedCost();
  return items_where([&](std::size_t column) { return reduced[column] <= excess / unit_ + 1e-6; });
}

Packing PackingProgram::branch(double slack, int nodes) const {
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
    return {model.isProvenInfeasible() ? Packing::Status::impossible : Packing::Status::undecided};
  }
  const double* const taken = model.bestSolution();
  Packing packing{Packing::Status::found};
  for (const auto& items : items_where([&](std::size_t column) { return taken[column] > 0.5; })) {
    if (items.size() != 1) throw std::runtime_error("the integer solver broke down");
    packing.cost += knapsack_.groups[packing.chosen.size()][items[0]].cost;
    packing.chosen.push_back(items[0]);
  }
  packing.bound = std::min(packing.cost, model.getBestPossibleObjValue() * unit_);
  return packing;
}

}  // namespace pipebound::planning
