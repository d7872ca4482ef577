#include "planning/knapsack/knapsack.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

#include "support/catch.hpp"

namespace pipebound::planning {
namespace {

using Indices = std::vector<std::size_t>;

Packing pack(const Knapsack& knapsack, const KnapsackEffort& effort) {
  return pack_each(knapsack, {knapsack.limits}, effort).front();
}

Knapsack random_knapsack(std::mt19937& random, double cost_unit) {
  Knapsack knapsack{std::vector<std::vector<Knapsack::Item>>(5), {}};
  for (int limit = 0; limit < 6; ++limit) knapsack.limits.push_back(0.1 * (1 + random() % 5));
  for (auto& group : knapsack.groups) {
    group.resize(4);
    for (auto& item : group) {
      item.cost = cost_unit * (1 + random() % 1000);
      for (std::size_t limit = 0; limit < knapsack.limits.size(); ++limit) {
        if (random() % 2 == 0) item.uses.push_back({limit, 0.1 * (1 + random() % 2)});
      }
    }
  }
  return knapsack;
}

/// Tries every combination of the `part`'s groups under its limits. Infinite if none fits.
double least_by_enumeration(const Knapsack& knapsack, const KnapsackConflict& part) {
  double least = INFINITY;
  for (std::size_t code = 0; code < std::size_t{1} << 2 * part.groups.size(); ++code) {
    std::vector<double> used(knapsack.limits.size());
    double cost = 0;
    for (std::size_t i = 0; i < part.groups.size(); ++i) {
      const auto& item = knapsack.groups[part.groups[i]][code >> 2 * i & 3];
      cost += item.cost;
      for (const auto& use : item.uses) used[use.limit] += use.amount;
    }
    const auto met = [&](std::size_t limit) { return used[limit] < knapsack.limits[limit] + 1e-9; };
    if (std::all_of(part.limits.begin(), part.limits.end(), met)) least = std::min(least, cost);
  }
  return least;
}

void check_conflict_is_least(const Knapsack& knapsack) {
  const KnapsackConflict conflict = find_conflict(knapsack);
  CHECK(std::isinf(least_by_enumeration(knapsack, conflict)));
  for (const auto members : {&KnapsackConflict::groups, &KnapsackConflict::limits}) {
    for (const std::size_t member : conflict.*members) {
      KnapsackConflict less = conflict;
      std::erase(less.*members, member);
      CHECK(std::isfinite(least_by_enumeration(knapsack, less)));
    }
  }
}

TEST_CASE("packings, and conflicts where there is none, agree with enumeration") {
  const double cost_unit = GENERATE(1e-9, 1.0, 1e6);
  std::mt19937 random(1);
  int impossible = 0;
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(cost_unit, trial);
    const Knapsack knapsack = random_knapsack(random, cost_unit);
    const double least = least_by_enumeration(knapsack, {{0, 1, 2, 3, 4}, {0, 1, 2, 3, 4, 5}});
    const Packing packing = pack(knapsack, {0, 1000});
    if (std::isinf(least)) {
      ++impossible;
      REQUIRE(packing.status == Packing::Status::impossible);
      check_conflict_is_least(knapsack);
      continue;
    }
    REQUIRE(packing.status == Packing::Status::found);
    CHECK_THAT(packing.cost, WithinRel(least, 1e-9));
    CHECK_THAT(packing.bound, WithinRel(least, 1e-6));

    const Packing rough = pack(knapsack, {0.3, 1000});
    CHECK(rough.bound <= least * (1 + 1e-9));
    CHECK(rough.cost <= rough.bound * 1.3 * (1 + 1e-9));
  }
  CHECK(impossible > 3);
  CHECK(impossible < 37);
}

TEST_CASE("a search that starts from another's end still finds the least cost") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 40; ++trial) {
    CAPTURE(trial);
    Knapsack knapsack = random_knapsack(random, 1);
    const std::vector<double> limits = random_knapsack(random, 1).limits;
    const Packing second = pack_each(knapsack, {knapsack.limits, limits}, {0, 1000}).back();
    knapsack.limits = limits;
    const double least = least_by_enumeration(knapsack, {{0, 1, 2, 3, 4}, {0, 1, 2, 3, 4, 5}});
    CHECK((second.status == Packing::Status::found ? second.cost : INFINITY) == least);
  }
}

TEST_CASE("limits at and around every sum of prices give what enumeration gives") {
  const auto prices = GENERATE(std::vector{0.018}, std::vector{0.018, 0.03, 0.036},
                               std::vector{0.018, 0.0181, 0.0185, 0.019, 0.0365});
  std::mt19937 random(3);
  std::set<double> sums;
  for (const double first : prices) {
    for (const double second : prices) sums.insert({first, first + second, 2 * first + second});
  }
  int found = 0;
  for (const double sum : sums) {
    Knapsack knapsack = random_knapsack(random, 1);
    for (auto& group : knapsack.groups) {
      group.front() = {2000, {}};
      for (auto& item : group) {
        for (auto& use : item.uses) use.amount = prices[random() % prices.size()];
      }
    }
    std::vector<std::vector<double>> limits;
    for (const double share : {0.99, 0.9999, 1.0, 1.0001}) limits.emplace_back(6, share * sum);
    const std::vector<Packing> packings = pack_each(knapsack, limits, {0, 1000});
    for (std::size_t i = 0; i < limits.size(); ++i) {
      CAPTURE(prices, limits[i][0]);
      knapsack.limits = limits[i];
      const double least = least_by_enumeration(knapsack, {{0, 1, 2, 3, 4}, {0, 1, 2, 3, 4, 5}});
      CHECK(packings[i].cost == least);
      CHECK_THAT(packings[i].bound, WithinRel(least, 1e-6));
      found += least < 5 * 2000 ? 1 : 0;
    }
  }
  CHECK(found > std::ssize(sums));
}

TEST_CASE("a limit just short of a price is solved without branching") {
  // Each group is cheaper the earlier its year, and all but the last of `fitting` + 1 fit in one.
  const int fitting = GENERATE(1, 2, 3);
  const double spread = GENERATE(0.0, 1e-5);
  const double shortfall = GENERATE(1e-3, 1e-5, 1e-9);
  constexpr std::size_t years = 12;
  Knapsack knapsack{{}, std::vector(years, (fitting + 1) * 0.018 - shortfall)};
  for (std::size_t group = 0; group < fitting * years; ++group) {
    auto& items = knapsack.groups.emplace_back();
    for (std::size_t year = 0; year < years; ++year)
      items.push_back({1.0 + year, {{year, 0.018 + spread * group}}});
  }
  const Packing packing = pack(knapsack, {1e-9, 0});
  REQUIRE(packing.status == Packing::Status::found);
  CHECK(packing.cost == fitting * years * (years + 1) / 2.0);
  CHECK_THAT(packing.bound, WithinRel(packing.cost, 1e-6));
}

TEST_CASE("a conflict that fractions would solve is still found") {
  const std::vector<Knapsack::Item> either = {{1, {{0, 2}}}, {1, {{1, 2}}}};
  const Knapsack knapsack{{either, {{1, {{2, 1}}}}, either, either}, {3, 3, 1}};
  CHECK(pack(knapsack, {0, 100}).status == Packing::Status::impossible);
  CHECK(find_conflict(knapsack).groups == Indices{0, 2, 3});
  CHECK(find_conflict(knapsack).limits == Indices{0, 1});
}

TEST_CASE("without limits each group takes its cheapest item") {
  const Knapsack knapsack{{{{2, {}}, {0, {}}}, {{0, {}}}}, {}};
  CHECK(pack(knapsack, {0, 100}).chosen == Indices{1, 0});
}

}  // namespace
}  // namespace pipebound::planning
