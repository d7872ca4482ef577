// Every option of the model, against a plain simulation of the same.
#include <fmt/core.h>

#include "planning/studies.hpp"
#include "support/estimates.hpp"
#include "support/scratch.hpp"

namespace pipebound::testing {
namespace {

/// Enough that four standard errors are under 4% of a probability of 0.05, which most here exceed.
constexpr int lives = 300'000;

void check_same(const planning::Estimate& estimate, const PlainMean& plain) {
  CHECK(estimate.status != reliability::Status::missed);
  check_agrees(estimate, plain.value, plain.se);
}

void compare(Changes changes, const PlainProblem& problem) {
  changes.emplace_back("solver.target_cov", "0.005");
  const planning::ScheduleResult found = plan_with(changes).cases[0].schedules[0];
  const PlainResult plain = simulate_plainly(problem, lives);
  check_same(found.pf.nominal, plain.pf);
  check_same(found.repairs.nominal, plain.repairs);
  check_same(found.cost.nominal, plain.cost);
  check_same(found.history[0].pf.nominal, plain.pf_at_12);
  check_same(found.history[0].rate.value(), plain.rate_at_12);
  const auto& [inspection, repair, failure, leaks, digs] = found.cost.nominal.breakdown.value();
  check_same(leaks, plain.leaks);
  CHECK_THAT(inspection.value + repair.value + failure.value + digs,
             WithinRel(found.cost.nominal.value, 1e-9));
}

std::string listed(const std::string& model) { return "[\"" + model + "\"]"; }

TEST_CASE("each failure model agrees with plain simulation, for short and long defects") {
  const std::string model =
      GENERATE("b31g", "modified_b31g", "dnv_rp_f101", "shell92", "pcorrc", "pandey", "leak_only");
  const double length = GENERATE(60.0, 330.0);
  INFO(model << ", " << length << " mm");
  compare({{"failure.models", listed(model)},
           {"failure.leak_depth", "0.9"},
           {"cost.leak", "4"},
           {"variables.length.mean", std::to_string(length)}},
          {.model = model, .length = length, .leak_depth = 0.9, .leak_cost = 4});
}

TEST_CASE("a defect of fixed length agrees with plain simulation, even one failed at the start") {
  const std::string model = GENERATE("b31g", "modified_b31g", "pcorrc");
  const double depth = GENERATE(3.0, 7.5);
  INFO(model << ", " << depth << " mm");
  compare({{"failure.models", listed(model)},
           {"failure.leak_depth", "0.8"},
           {"cost.leak", "4"},
           {"variables.depth.mean", std::to_string(depth)},
           {"variables.length_rate", "0"}},
          {.model = model, .depth = depth, .length_rate = 0, .leak_depth = 0.8, .leak_cost = 4});
}

TEST_CASE("the yearly rate between inspections agrees with a longer plain simulation") {
  // One life in 120 fails in that year, so the other comparisons show only an error of 8% or more.
  constexpr int lives_for_a_rate = 2'000'000;
  const planning::Plan found = plan_with({{"solver.target_cov", "0.003"}});
  check_same(found.cases[0].schedules[0].history[0].rate.value(),
             simulate_plainly({}, lives_for_a_rate).rate_at_12);
}

TEST_CASE("a user's formula agrees with plain simulation") {
  // Each way of writing 0.805 but the first is beyond single precision.
  const auto [k, factor] = GENERATE(table<std::string, std::string>(
      {{"0.805", "k"},
       {"{dist = 'lognormal', mean = 0.805e60, cov = 0.001}", "k/1e60"},
       {"{dist = 'normal', mean = 1000000000.805, sd = 0.001}", "(k - 1e9)"}}));
  const Changes changes{{"failure.models", listed("custom")},
                        {"variables.k", k},
                        {"failure.formula",
                         "'1.8*tensile_strength*wall/diameter*(1 - depth/wall)/(1 - "
                         "depth/wall/sqrt(1 + " +
                             factor + "*length^2/(diameter*wall)))'"}};
  compare(changes, {.model = "shell92"});
  check_same(forecast_with(changes)[0].history[0].pf.nominal,
             simulate_plainly({.model = "shell92", .times = {}}, lives).pf_at_12);
}

TEST_CASE("each way of inspecting agrees with plain simulation") {
  SECTION("none") { compare({{"inspection.times", "[]"}}, {.times = {}}); }
  SECTION("at the very start and end") {
    compare({{"inspection.times", "[0, 20]"}}, {.times = {0, 20}});
  }
  SECTION("exact sizing") { compare({{"inspection.depth_sd", "0"}}, {.depth_sd = 0}); }
  SECTION("errors in length") { compare({{"inspection.length_sd", "90"}}, {.length_sd = 90}); }
  SECTION("a fresh area each time") {
    compare({{"inspection.coverage", "0.5"}}, {.coverage = 0.5});
  }
  SECTION("the same area again") {
    compare({{"inspection.coverage", "0.5"}, {"inspection.area", "same"}},
            {.coverage = 0.5, .same_area = true});
  }
  SECTION("a log-logistic PoD") {
    compare({{"inspection.pod", "{kind = 'log_logistic', a = -4, b = 3}"}},
            {.pod = [](double d) { return 1 / (1 + std::exp(4 - 3 * std::log(d))); }});
  }
  SECTION("a PoD table") {
    compare({{"inspection.pod", "{kind = 'table', depths = [4, 7], probabilities = [0.2, 0.8]}"}},
            {.pod = [](double d) { return d < 4 ? 0.05 * d : std::min(0.2 * d - 0.6, 0.8); }});
  }
  SECTION("a PoD from one point") {
    compare(
        {{"inspection.pod", "{kind = 'exponential', probability = 0.9, at_wall_fraction = 0.5}"}},
        {.pod = [](double d) { return 1 - std::pow(0.1, d / 4.76); }});
  }
  SECTION("the operator's own wall") { compare({{"repair.nominal.wall", "9"}}, {.known_wall = 9}); }
}

TEST_CASE("each option of growth, cost and method agrees with plain simulation") {
  SECTION("power law") {
    compare({{"growth", "{law = 'power_law', exponent = 0.8}"}}, {.exponent = 0.8});
  }
  SECTION("gamma process") {
    compare({{"growth", "{law = 'gamma_process', shape_rate = 0.3}"}}, {.shape_rate = 0.3});
  }
  SECTION("model error") {
    compare({{"variables.model_error", "{dist = 'lognormal', mean = 1, cov = 0.25}"}},
            {.model_error_cov = 0.25});
  }
  SECTION("correlation") {
    compare({{"correlations", "[{between = ['depth', 'depth_rate'], gaussian = 0.7}]"}},
            {.depth_with_rate = 0.7});
  }
  SECTION("interval end") {
    compare({{"cost.failure_timing", "interval_end"}}, {.interval_end = true});
  }
  SECTION("Monte Carlo") { compare({{"solver.method", "monte_carlo"}}, {}); }
  SECTION("Monte Carlo with nothing to repair") {
    compare({{"solver.method", "monte_carlo"}, {"inspection.times", "[]"}}, {.times = {}});
  }
  SECTION("importance sampling") { compare({{"solver.method", "importance_sampling"}}, {}); }
}

TEST_CASE("observations agree with weighted plain simulation, for any growth law") {
  const auto sized = [](double d) { return std::exp(-0.5 * std::pow((d - 5.5) / 0.6, 2)); };
  const Changes measured{{"observations", "[{time = 5, kind = 'measured', depth = 5.5}]"}};
  SECTION("measured") { compare(measured, {.likelihood = sized}); }
  SECTION("measured, under a gamma process") {
    compare({measured[0], {"growth", "{law = 'gamma_process', shape_rate = 0.3}"}},
            {.shape_rate = 0.3, .likelihood = sized});
  }
  SECTION("nothing found") {
    compare({{"observations", "[{time = 5, kind = 'nothing_found'}]"}},
            {.likelihood = [](double d) { return std::exp(-0.4 * d); }});
  }
  SECTION("detected, under a power law") {
    compare({{"observations", "[{time = 5, kind = 'detected'}]"},
             {"growth", "{law = 'power_law', exponent = 1.1}"}},
            {.exponent = 1.1, .likelihood = [](double d) { return 1 - std::exp(-0.4 * d); }});
  }
}

/// What the deck's three inspections cost a line.
double all_inspections() {
  return 0.5 * (std::pow(1.08, -5) + std::pow(1.08, -10) + std::pow(1.08, -15));
}

TEST_CASE("new defects add a Poisson number of plain lives") {
  const double shape_rate = GENERATE(0.0, 0.3);
  Changes changes{{"new_defects.rate", "1.5"}, {"solver.target_cov", "0.005"}};
  if (shape_rate > 0) changes.emplace_back("growth", "{law = 'gamma_process', shape_rate = 0.3}");
  const planning::ScheduleResult found = plan_with(changes).cases[0].schedules[0];
  const PlainResult old = simulate_plainly({.shape_rate = shape_rate, .is_line = true}, lives);
  const PlainResult born =
      simulate_plainly({.shape_rate = shape_rate, .is_new = true, .is_line = true}, 2 * lives);
  const auto sum = [](PlainMean a, PlainMean b) {
    return PlainMean{a.value + 30 * b.value, std::hypot(a.se, 30 * b.se)};
  };
  check_same(found.failures.nominal, sum(old.pf, born.pf));
  check_same(found.repairs.nominal, sum(old.repairs, born.repairs));
  check_same(found.cost.nominal,
             sum(old.cost, {born.cost.value - all_inspections(), born.cost.se}));
  const double safe = (1 - old.pf.value) * std::exp(-30 * born.pf.value);
  check_same(found.pf.nominal, {1 - safe, sum(old.pf, born.pf).se});
}

TEST_CASE("a tally is the sum of its rows, inspected once for all") {
  const Scratch scratch;
  const bool at_once = GENERATE(false, true);
  const auto file =
      scratch.write("line.csv", "depth [mm],length [mm]\n1,50\n2,400\n1,50\n7.5,100\n");
  const planning::ScheduleResult found =
      plan_with(
          {{"tally", fmt::format("{{file = '{}', repair_at_once = {}}}", file.string(), at_once)},
           {"variables.depth.mean", "tally"},
           {"variables.length.mean", "tally"},
           {"solver.target_cov", "0.002"}})  // Of the sum, so that each row is close too.
          .cases[0]
          .schedules[0];

  PlainMean failures;
  PlainMean cost{all_inspections() + (at_once ? 2 : 0)};
  double safe = 1;
  const std::array<std::pair<double, double>, 4> rows{{{1, 50}, {2, 400}, {1, 50}, {7.5, 100}}};
  PlainMean greatest;
  for (std::size_t i = 0; i < (at_once ? 3 : 4); ++i) {
    const PlainResult row = simulate_plainly(
        {.depth = rows[i].first, .length = rows[i].second, .is_line = true}, lives);
    // The rows' simulations share a seed, so their errors add.
    failures = {failures.value + row.pf.value, failures.se + row.pf.se};
    cost = {cost.value + row.cost.value - all_inspections(), cost.se + row.cost.se};
    safe *= 1 - row.pf.value;
    if (row.pf.value > greatest.value) greatest = row.pf;
    check_same(found.by_feature[i], row.pf);
  }
  CHECK(found.repaired_at_once == (at_once ? 1 : 0));
  check_same(found.failures.nominal, failures);
  check_same(found.cost.nominal, cost);
  check_same(found.pf.nominal, {1 - safe, failures.se});
  check_same(found.max_pf.nominal, greatest);
}

}  // namespace
}  // namespace pipebound::testing
