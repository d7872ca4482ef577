#include "pipebound/planning/calendar.hpp"

#include "support/catch.hpp"

namespace pipebound::planning {
namespace {

using Timings = std::vector<std::vector<double>>;

Candidate candidate_at(double cost, const std::vector<double>& times) {
  return {cost, times, std::vector<double>(times.size(), 0.1)};
}

/// Both lines are cheapest in year 2; the first loses less by moving.
CalendarProblem two_lines(const YearLimits& limits) {
  return {{{candidate_at(1, {2}), candidate_at(2, {2.5})},
           {candidate_at(1, {1.5}), candidate_at(5, {0.5})}},
          std::vector(3, limits)};
}

TEST_CASE("year k runs from just after k - 1 to k") {
  CHECK(year_of(0) == 1);
  CHECK(year_of(1) == 1);
  CHECK(year_of(1.001) == 2);
  CHECK(year_of(5.000000000000001) == 5);
}

TEST_CASE("staggering moves dates by whole years, inside the mission") {
  CHECK(staggered({4, 8}, 12, 3, {}) == Timings{{2, 6}, {3, 7}, {5, 9}, {6, 10}});
  CHECK(staggered({4, 8}, 12, 1, {}) == Timings{{3, 7}, {5, 9}});
  CHECK(staggered({1, 2}, 3, 3, {}).empty());
  CHECK(staggered({}, 12, 3, {}).empty());
}

TEST_CASE("staggering steps round closed years") {
  CHECK(staggered({4, 8}, 12, 0, {4}) == Timings{{3, 8}});
  CHECK(staggered({4, 8}, 12, 0, {2, 3, 4}) == Timings{{5, 8}});
  CHECK(staggered({2, 3}, 6, 0, {2, 3}) == Timings{{1, 4}});
  CHECK(staggered({1.5}, 3, 3, {1, 2, 3}).empty());
  for (const auto& times : staggered({5, 10, 15, 20}, 25, 3, {4, 5, 6, 13})) {
    CHECK(avoids(times, {4, 5, 6, 13}));
    CHECK(times.size() == 4);
  }
}

TEST_CASE("a calendar keeps to limits on inspections and on spend") {
  CHECK(choose_calendar(two_lines({})).cost == 2);
  CHECK(choose_calendar(two_lines({2, 0.2})).cost == 2);
  CHECK(choose_calendar(two_lines({1})).chosen == std::vector<std::size_t>{1, 0});
  CHECK(choose_calendar(two_lines({{}, 0.19})).chosen == std::vector<std::size_t>{1, 0});
}

TEST_CASE("two inspections of one line in a year count as two") {
  const CalendarProblem problem{{{candidate_at(1, {0.4, 0.8}), candidate_at(2, {0.5})}}, {{1}}};
  CHECK(choose_calendar(problem).cost == 2);
}

TEST_CASE("an impossible calendar names its lines and years") {
  CalendarProblem problem = two_lines({1});
  problem.years[1].inspections = 0;
  problem.years[0].spend = 0.05;
  const Calendar calendar = choose_calendar(problem);
  CHECK(calendar.chosen.empty());
  REQUIRE(calendar.conflict);
  CHECK(calendar.conflict->lines == std::vector<std::size_t>{1});
  CHECK(calendar.conflict->inspection_years == std::vector{2});
  CHECK(calendar.conflict->spend_years == std::vector{1});
}

}  // namespace
}  // namespace pipebound::planning
