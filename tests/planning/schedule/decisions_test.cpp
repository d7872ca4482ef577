// Bounds, optima and the analyses built on them.
#include <fmt/core.h>

#include "planning/studies.hpp"
#include "support/estimates.hpp"
#include "support/scratch.hpp"

namespace pipebound::testing {
namespace {

using planning::Bounds;
using planning::ScheduleResult;

/// Leaks when 3 + rate·t reaches 9, so that Pf(10) = Φ((mean rate − 0.6)/0.05).
const char* const leak_deck = R"(
[variables]
wall = 9
depth = 3
depth_rate = { dist = "normal", mean = 0.4, sd = 0.05 }
[failure]
models = ["leak_only"]
[mission]
years = 10
report_times = [10]
)";

/// Four standard errors of the difference between two estimates to this target are under 4%, so
/// comparing them shows an error of 5%.
const Changes::value_type close_target{"solver.target_cov", "0.007"};

planning::Study with_counts(const std::string& counts, Changes changes) {
  std::string text = plain_deck;
  const std::string times = "times = [5, 10, 15]";
  text.replace(text.find(times), times.size(), "counts = " + counts);
  changes.emplace_back("analysis.history", "false");
  return study_with(changes, io::Purpose::plan, text);
}

ScheduleResult costing(double nominal, double upper, double upper_pf) {
  ScheduleResult result;
  result.cost.nominal = {{nominal, 0.01}};
  result.cost.upper = {{upper, 0.01}};
  result.pf.upper = {{upper_pf, 0.01 * upper_pf}};
  return result;
}

TEST_CASE("bounds enclose the nominal value and those of smaller levels, however close") {
  const auto cases = plan_with({{"imprecision.levels", "[0.05, 0.0001, 0.0002, 0]"},
                                {"solver.target_cov", "0.03"}})
                         .cases;
  for (const auto field : {&ScheduleResult::pf, &ScheduleResult::repairs, &ScheduleResult::cost}) {
    const Bounds* inner = &(cases[3].schedules[0].*field);
    CHECK(inner->lower.value == inner->upper.value);
    for (const int level : {1, 2, 0}) {
      const Bounds& outer = cases[level].schedules[0].*field;
      CHECK(outer.nominal.value == inner->nominal.value);
      CHECK(outer.lower.value <= inner->lower.value);
      CHECK(outer.upper.value >= inner->upper.value);
      CHECK(outer.upper.at.size() == 8);
      inner = &outer;
    }
  }
}

TEST_CASE("no point of the box lies outside the bounds, and each bound's point attains it") {
  const Changes sharp{{"variables.depth.sd", "0.2"}, {"variables.depth_rate.cov", "0.08"},
                      {"inspection.pod.q", "3"},     {"inspection.depth_sd", "0.1"},
                      {"analysis.history", "false"}, close_target};
  const auto result_for = [&](const std::string& rate, const std::string& pressure) {
    Changes changes = sharp;
    changes.insert(changes.end(),
                   {{"variables.depth_rate.mean", rate}, {"variables.pressure.mean", pressure}});
    return plan_with(changes).cases[0].schedules[0];
  };
  const ScheduleResult whole = result_for("[0.25, 0.75]", "[4.8, 5.2]");
  for (int i = 0; i <= 20; ++i) {
    const ScheduleResult point =
        result_for(std::to_string(0.25 + 0.025 * i), i % 2 == 0 ? "4.8" : "5.2");
    for (const auto field :
         {&ScheduleResult::pf, &ScheduleResult::repairs, &ScheduleResult::cost}) {
      const auto& [lower, nominal, upper] = whole.*field;
      const planning::Value& value = (point.*field).nominal;
      CHECK(value.value >= lower.value - 4 * std::hypot(value.se, lower.se));
      CHECK(value.value <= upper.value + 4 * std::hypot(value.se, upper.se));
    }
  }
  const planning::Value& worst = whole.cost.upper;
  const ScheduleResult there =
      result_for(std::to_string(worst.at[0].second), std::to_string(worst.at[1].second));
  check_agrees(there.cost.nominal, worst.value, worst.se);
}

TEST_CASE("a long-tailed growth rate's own design point is not missed") {
  // Weak pipe alone gives 1.2e-13; a rate of 5 mm a year adds half as much again. The value is from
  // 1.5 million importance samples in NumPy, with the pressure integrated in closed form.
  const Changes changes{{"variables.wall.cov", "0.02"},
                        {"variables.pressure.mean", "4.96"},
                        {"variables.depth.sd", "0.3"},
                        {"variables.length.sd", "20"},
                        {"variables.depth_rate.mean", "0.15"},
                        {"variables.length_rate", "{dist = 'lognormal', mean = 0.5, cov = 0.1}"},
                        {"mission.report_times", "[1]"},
                        {"inspection.times", "[]"},
                        close_target};
  check_agrees(forecast_with(changes)[0].history[0].pf.nominal, 1.799e-13, 8e-16);
  check_agrees(plan_with(changes).cases[0].schedules[0].history[0].pf.nominal, 1.799e-13, 8e-16);
}

TEST_CASE("rows that all but repeat each other keep their own Pf, in any order of the listing") {
  constexpr int rows = 400;
  const auto depth = [](int row) { return 2.5 + 0.002 * row; };
  const auto result_for = [&](int stride) {
    std::string listing = "depth [mm],length [mm]\n";
    for (int i = 0; i < rows; ++i) listing += fmt::format("{},100\n", depth(i * stride % rows));
    const Scratch scratch;
    const Changes changes{{"tally.file", scratch.write("line.csv", listing).string()},
                          {"variables.depth", "{dist = 'normal', mean = 'tally', sd = 0.3}"},
                          {"solver.target_cov", "0.003"}};
    return forecast_with(changes, leak_deck)[0].history[0];
  };
  const auto pf = [&](int row) {
    return 0.5 * std::erfc((9 - 4 - depth(row)) / std::sqrt(2 * (0.3 * 0.3 + 0.5 * 0.5)));
  };
  double failures = 0;
  for (int row = 0; row < rows; ++row) failures += pf(row);
  const auto found = result_for(1);
  check_agrees(found.failures.value().nominal, failures, 0);
  check_agrees(found.max_pf.value().nominal, pf(rows - 1), 0);
  CHECK(result_for(37).failures.value().nominal.value == found.failures.value().nominal.value);
}

TEST_CASE("a row of a tally has its own rare Pf, whichever rows it was steered from") {
  // Lengths cross B31G's jump and depths span many orders of Pf, in no order.
  constexpr int rows = 60;
  const auto depth = [](int row) { return 0.6 + 0.04 * (row * 23 % rows); };
  const auto length = [](int row) { return 20.0 + 7 * (row * 37 % rows); };
  std::string listing = "depth [mm],length [mm]\n";
  for (int row = 0; row < rows; ++row)
    listing += std::to_string(depth(row)) + "," + std::to_string(length(row)) + "\n";
  const auto result_for = [](Changes changes) {
    changes.insert(changes.end(), {{"failure.models", "['b31g']"},
                                   {"variables.wall.cov", "0.02"},
                                   {"variables.pressure.mean", "4.5"},
                                   {"variables.depth.sd", "0.3"},
                                   {"variables.length.sd", "5"},
                                   {"variables.length_rate", "0"},
                                   {"variables.depth_rate.mean", "0.05"},
                                   {"inspection.pod.q", "2"},
                                   {"mission.report_times", "[20]"},
                                   {"solver.floor", "1e-15"}});
    return plan_with(changes).cases[0].schedules[0];
  };
  const Scratch scratch;
  // A row is held to the target as a share of the whole line, so the line's must be far closer.
  const ScheduleResult line =
      result_for({{"tally.file", scratch.write("line.csv", listing).string()},
                  {"variables.depth.mean", "tally"},
                  {"variables.length.mean", "tally"},
                  {"solver.target_cov", "0.001"}});
  // Rows under this share of the risk may borrow their design points. Each has few lines, and so an
  // error of some 3% whose bar is itself rough. Their sum is good to 0.5%.
  constexpr double lesser_share = 0.01;
  constexpr double rough_error_factor = 2;
  planning::Estimate lesser_in_line;
  planning::Estimate lesser_alone;
  planning::Estimate sum;
  for (int row = 0; row < rows; ++row) {
    const planning::Value alone =
        result_for({{"variables.depth.mean", std::to_string(depth(row))},
                    {"variables.length.mean", std::to_string(length(row))},
                    {"analysis.history", "false"},
                    close_target})
            .pf.nominal;
    INFO("row " << row);
    planning::Estimate in_line = line.by_feature[row];
    if (alone.value < lesser_share * line.failures.nominal.value) {
      lesser_in_line = {lesser_in_line.value + in_line.value,
                        std::hypot(lesser_in_line.se, in_line.se)};
      lesser_alone = {lesser_alone.value + alone.value, lesser_alone.se + alone.se};
      in_line.se *= rough_error_factor;
    }
    check_agrees(in_line, alone.value, alone.se);
    sum = {sum.value + alone.value, sum.se + alone.se};  // Rows run alone share a seed.
  }
  check_agrees(lesser_in_line, lesser_alone.value, lesser_alone.se);
  check_agrees(line.failures.nominal, sum.value, sum.se);
}

TEST_CASE("optima heed the limits, and say when sampling error could change them") {
  const std::vector schedules{costing(1, 5, 0.1), costing(1.02, 3, 0.0101), costing(2, 4, 0.001),
                              costing(3, 4.02, 1e-4)};
  const planning::Optima free = planning::choose(schedules, {});
  CHECK(free.nominal.index == 0);
  CHECK(free.nominal.ties == std::vector{1});
  CHECK(free.robust.index == 1);
  CHECK(free.robust.ties.empty());
  const planning::Optima limited = planning::choose(schedules, {0.01});
  CHECK(limited.robust.index == 2);
  CHECK(limited.robust.ties == std::vector{3});
  CHECK(limited.robust.borderline);
  CHECK_FALSE(planning::choose(schedules, {1e-5}).robust.index.has_value());
}

TEST_CASE("the envelope is the worst of the codes") {
  const planning::Plan found =
      planning::plan({with_counts("[1, 6]", {{"failure.models", "['b31g', 'shell92']"}})})[0];
  for (std::size_t i = 0; i < 2; ++i) {
    const Bounds& pf = found.envelope[0].schedules[i].pf;
    const auto [least, greatest] = std::minmax(found.cases[0].schedules[i].pf.upper.value,
                                               found.cases[1].schedules[i].pf.upper.value);
    CHECK(pf.lower.value == least);
    CHECK(pf.upper.value == greatest);
  }
}

TEST_CASE("tolerable imprecision matches its closed form") {
  const auto level_for = [](double limit) {
    return forecast_with({{"constraint.max_pf", fmt::format("{}", limit)}}, leak_deck)[0]
        .tolerable_level;
  };
  CHECK_THAT(level_for(normal_tail(3)).value().value, WithinRel(0.125, 1e-3));
  CHECK_FALSE(level_for(1e-6).has_value());
  CHECK(level_for(1).value().status == reliability::Status::approximate);
}

TEST_CASE("knowing a variable leaves the bounds of the others") {
  const auto found = forecast_with({{"variables.depth", "[2.5, 3.5]"},
                                    {"imprecision.levels", "[0.25]"},
                                    {"analysis.what_to_measure", "true"}},
                                   leak_deck)[0];
  check_agrees(found.history[0].pf.upper, normal_tail(1));
  REQUIRE(found.if_known.size() == 2);
  CHECK(found.if_known[0].variable == "depth_rate");
  check_agrees(found.if_known[0].pf.upper, normal_tail(3));
  check_agrees(found.if_known[1].pf.upper, normal_tail(2));
}

TEST_CASE("the peak yearly rate matches its closed form, and limits the choice") {
  const auto found = forecast_with(
      {{"variables.depth_rate.mean", "0.8"}, {"constraint.max_rate", "0.1"}}, leak_deck)[0];
  check_agrees(found.peak_rate.value().nominal,
               normal_tail((6.0 / 8 - 0.8) / 0.05) - normal_tail((6.0 / 7 - 0.8) / 0.05));
  const auto limited = planning::plan(
      {with_counts("[3, 19]", {{"cost.inspection", "3"}, {"constraint.max_rate", "0.006"}})})[0];
  CHECK(limited.cases[0].optima.nominal.index == 0);
  CHECK(limited.cases[0].optima.robust.index == 1);
}

TEST_CASE("a p-box gives the bounds of its two edges") {
  const auto pf =
      forecast_with(
          {{"variables.depth_rate",
            "{dist = 'pbox', cdf_upper = [[0, 0], [0.75, 1]], cdf_lower = [[0.2, 0], [1, 1]]}"}},
          leak_deck)[0]
          .history[0]
          .pf;
  check_agrees(pf.lower, 0.2);
  check_agrees(pf.upper, 0.5);
  const auto cantelli =
      forecast_with({{"variables.depth_rate",
                      "{dist = 'pbox', mean = 0.4, sd = 0.05, lower = 0, upper = 1}"}},
                    leak_deck)[0]
          .history[0]
          .pf;
  CHECK(cantelli.lower.value == 0);
  check_agrees(cantelli.upper, 1.0 / 17);
}

TEST_CASE("free dates keep the least gap and cost less than equal ones") {
  const std::string objective = GENERATE("nominal", "worst_case");
  const Changes box{{"variables.depth_rate.mean", "[0.3, 0.5]"}};
  const ScheduleResult equal = planning::plan({with_counts("[3]", box)})[0].cases[0].schedules[0];
  const ScheduleResult moved =
      planning::plan({with_counts("[3]", {box[0],
                                          {"inspection.spacing", "optimised"},
                                          {"inspection.objective", objective},
                                          {"inspection.least_gap", "3"}})})[0]
          .cases[0]
          .schedules[0];
  double last = 0;
  for (const double time : moved.schedule.times)
    CHECK(time - std::exchange(last, time) >= 3 - 1e-9);
  const auto side = objective == "nominal" ? &Bounds::nominal : &Bounds::upper;
  CHECK((moved.cost.*side).value < 0.95 * (equal.cost.*side).value);
}

TEST_CASE("regret is the greatest excess over the best rival at the same point") {
  const auto costs_at = [](const std::string& rate) {
    return planning::plan(
               {with_counts("[0, 8]", {{"variables.depth_rate.mean", rate}, close_target})})[0]
        .cases[0]
        .schedules;
  };
  const auto found = planning::plan({with_counts(
      "[0, 8]",
      {{"variables.depth_rate.mean", "[0.05, 0.25]"}, {"choice.rule", "regret"}, close_target})})[0]
                         .cases[0];
  for (const int own : {0, 1}) {
    const auto excess_at = [&](double rate) {
      const auto there = costs_at(std::to_string(rate));
      const planning::Value& cost = there[own].cost.nominal;
      const planning::Value& rival = there[1 - own].cost.nominal;
      return planning::Estimate{cost.value - rival.value, std::hypot(cost.se, rival.se)};
    };
    const planning::Value& regret = found.schedules[own].regret.value();
    const planning::Estimate attained = excess_at(regret.at[0].second);
    check_agrees(regret, attained.value, attained.se);
    for (const double rate : {0.05, 0.1, 0.15, 0.2, 0.25}) {
      const planning::Estimate excess = excess_at(rate);
      CHECK(regret.value >= excess.value - 4 * std::hypot(excess.se, regret.se));
    }
  }
  CHECK(found.recommended ==
        (found.schedules[0].regret->value < found.schedules[1].regret->value ? 0 : 1));
}

TEST_CASE("the level at which the schedule changes is bracketed") {
  Changes changes{{"variables.depth_rate.mean", "0.13"},
                  {"imprecision.variables", "['depth_rate']"},
                  {"analysis.schedule_change", "true"}};
  const planning::ScheduleChange change =
      planning::plan({with_counts("[0, 4]", changes)})[0].changes[0];
  REQUIRE(change.found);
  CHECK(change.from == 0);
  changes.back() = {"imprecision.levels",
                    fmt::format("[{}, {}]", change.below / 2, change.above * 1.5)};
  const auto cases = planning::plan({with_counts("[0, 4]", changes)})[0].cases;
  CHECK(cases[0].optima.robust.index == 0);
  CHECK(cases[1].optima.robust.index == 1);
}

TEST_CASE("the optimum chooses among techniques and repair criteria") {
  const auto found = planning::plan({with_counts(
      "[0, 5]", {{"techniques", "[{name = 'blind', coverage = 0.01, cost = 0.4}, {name = 'full'}]"},
                 {"repair.criteria",
                  "[{name = 'late', safety_factor = 1, max_depth = 1}, {name = 'early'}]"}})})[0]
                         .cases[0];
  REQUIRE(found.schedules.size() == 5);
  const planning::Schedule& best = found.schedules[found.recommended.value()].schedule;
  CHECK(best.technique == 1);
  CHECK(best.rule == 1);
}

}  // namespace
}  // namespace pipebound::testing
