// Yearly pressure and survival, against closed forms and quadrature.
#include <fmt/core.h>

#include "pipebound/planning/parameter_box.hpp"
#include "planning/studies.hpp"
#include "support/estimates.hpp"
#include "support/scratch.hpp"

namespace pipebound::testing {
namespace {

// B31G takes a defect this long to have a strength of 11 MPa × (1 − d/w).
const char* const long_defect_deck = R"(
failure.models = ["b31g"]
mission = { years = 10, report_times = [2.5, 10] }
inspection = { times = [], pod = { kind = "table", depths = [0.01], probabilities = [0.5] } }
repair = { maop = 6, max_depth = 0.01 }
cost = { inspection = 1, repair = 5, burst = 100, leak = 30, discount_rate = 0.1 }
[variables]
diameter = 800
wall = 10
yield_strength = 400
pressure = 6
depth = 2
length = 2000
depth_rate = 0.1
)";

double long_defect_strength(double depth) { return 11 * (1 - depth / 10); }

double gumbel_tail(double x, double mean, double sd) {
  const double scale = sd * std::sqrt(6) / std::numbers::pi;
  return -std::expm1(-std::exp(-(x - mean) / scale - std::numbers::egamma));
}

/// By a time, for the chance that one year's pressure exceeds the strength at an age.
template <class Tail>
double yearly_pf(double time, const Tail& tail) {
  double log_safe = 0;
  for (int year = 1; year < time + 1; ++year)
    log_safe += std::log1p(-tail(std::min<double>(year, time)));
  return -std::expm1(log_safe);
}

/// E[f(u)] for a standard normal u, over u from `from` on.
template <class Function>
double normal_mean(double from, const Function& f) {
  constexpr int steps = 20'000;
  const double step = (std::max(from, 0.0) + 9 - from) / steps;
  double sum = 0;
  for (int i = 0; i < steps; ++i) {
    const double u = from + (i + 0.5) * step;
    sum += f(u) * std::exp(-0.5 * u * u) * step;
  }
  return sum / std::sqrt(2 * std::numbers::pi);
}

void check_last_pf(const Changes& changes, double truth) {
  planning::Study study = study_with(changes, io::Purpose::reliability, long_defect_deck);
  for (study.seed = 1; study.seed <= 6; ++study.seed) {
    INFO("seed " << study.seed);
    const planning::Value pf = planning::forecast({study})[0][0].history.back().pf.nominal;
    CHECK(pf.status == reliability::Status::met);
    check_agrees(pf, truth);
  }
}

io::Warnings warnings_of(const std::string& more) {
  io::Warnings warnings;
  const io::Deck deck = io::Deck::parse(more + long_defect_deck);
  io::read_study(deck.with_text("variables.depth", "{dist='normal', mean=4.5, sd=0.3}", "change"),
                 io::Purpose::plan, warnings);
  return warnings;
}

}  // namespace

TEST_CASE("a yearly pressure of any family gives the product of its distribution function") {
  using Tail = std::function<double(double)>;
  const auto [pressure, tail] = GENERATE(table<std::string, Tail>(
      {{"{dist='gumbel', mean=6, sd=0.6}", [](double x) { return gumbel_tail(x, 6, 0.6); }},
       {"{dist='gumbel', mean=6, sd=0.12}", [](double x) { return gumbel_tail(x, 6, 0.12); }},
       {"{dist='normal', mean=6, sd=0.4}", [](double x) { return normal_tail((x - 6) / 0.4); }},
       {"{dist='exponential', mean=1}", [](double x) { return std::exp(-x); }},
       {"{dist='uniform', lower=5, upper=8.6}",
        [](double x) { return std::max(8.6 - x, 0.0) / 3.6; }}}));
  CAPTURE(pressure);
  const auto cases = forecast_with({{"variables.pressure", pressure}, {"load.renewal", "yearly"}},
                                   long_defect_deck);
  for (const planning::HistoryPoint& point : cases[0].history) {
    const double truth = yearly_pf(point.time, [&, &tail = tail](double age) {
      return tail(long_defect_strength(2 + 0.1 * age));
    });
    CHECK_THAT(point.pf.nominal.value, WithinRel(truth, 1e-3));
  }
}

TEST_CASE("yearly pressures are priced when they burst the pipe, until it leaks or is repaired") {
  const planning::Study study =
      study_with({{"variables.pressure", "{dist='gumbel', mean=6, sd=0.6}"},
                  {"variables.depth_rate", "0.25"},
                  {"failure.leak_depth", "0.41"},
                  {"inspection.times", "[4.5]"},
                  {"load.renewal", "yearly"}},
                 io::Purpose::plan, long_defect_deck);
  const auto pf = [](double time) {
    return yearly_pf(
        time, [](double age) { return gumbel_tail(long_defect_strength(2 + 0.25 * age), 6, 0.6); });
  };
  constexpr double leak_time = 8.4;
  const double leaks = 0.5 * (1 - pf(leak_time));
  double cost =
      30 * leaks * std::pow(1.1, -leak_time) + (1 + 5 * 0.5) * (1 - pf(4.5)) * std::pow(1.1, -4.5);
  for (int i = 0; i < 8400; ++i) {
    const double time = (i + 1) / 1000.0;
    cost += 100 * (pf(time) - pf(i / 1000.0)) * (time > 4.5 ? 0.5 : 1) * std::pow(1.1, -time);
  }
  const planning::Value found = planning::plan({study})[0].cases[0].schedules[0].cost.nominal;
  CHECK_THAT(found.value, WithinRel(cost, 5e-4));
  CHECK_THAT(found.breakdown.value().leaks.value, WithinRel(leaks, 5e-4));
}

TEST_CASE("a rare failure under yearly pressures stays accurate") {
  const double truth = normal_mean(-9, [](double u) {
    return yearly_pf(10, [&](double age) {
      return gumbel_tail(long_defect_strength(2 + 0.15 * u + 0.1 * age), 5, 0.1);
    });
  });
  REQUIRE(truth < 1e-13);
  check_last_pf({{"variables.pressure", "{dist='gumbel', mean=5, sd=0.1}"},
                 {"variables.depth", "{dist='normal', mean=2, sd=0.15}"},
                 {"load.renewal", "yearly"}},
                truth);
}

TEST_CASE("survivors fail as a truncated normal says, however rare they or their failures are") {
  const auto [mean, rate] =
      GENERATE(table<double, double>({{4.2, 0.02}, {2, 0.05}, {6.5, 0.002}, {4.5, 0.0001}}));
  CAPTURE(mean, rate);
  const double critical = 10 * (1 - 6.0 / 11);
  const double survive = normal_tail((mean - critical) / 0.4);
  const double fail =
      normal_tail((critical - 10 * rate - mean) / 0.4) - normal_tail((critical - mean) / 0.4);
  check_last_pf({{"variables.depth", fmt::format("{{dist='normal', mean={}, sd=0.4}}", mean)},
                 {"variables.depth_rate", fmt::format("{}", rate)},
                 {"load.survived", "6"}},
                fail / survive);
}

TEST_CASE("after a hydrotest, only fast growth or a high pressure fails a defect") {
  const double tested = (10 * (1 - 7.5 / 11) - 3) / 0.5;  // The deepest that held, in sds.
  const double truth =
      normal_mean(-tested,
                  [](double shallower) {
                    return yearly_pf(10, [&](double age) {
                      return gumbel_tail(long_defect_strength(3 - 0.5 * shallower + 0.05 * age), 6,
                                         0.1);
                    });
                  }) /
      normal_tail(-tested);
  check_last_pf({{"variables.depth", "{dist='normal', mean=3, sd=0.5}"},
                 {"variables.depth_rate", "0.05"},
                 {"variables.pressure", "{dist='gumbel', mean=6, sd=0.1}"},
                 {"load", "{renewal='yearly', survived=7.5}"}},
                truth);
}

TEST_CASE("survival and a measurement update a defect together") {
  // The prior and the measurement give a normal depth of mean 4.4 and sd 0.4/√2.
  const auto deeper = [](double depth) {
    return normal_tail((depth - 4.4) / (0.4 / std::numbers::sqrt2));
  };
  const double critical = 10 * (1 - 6.0 / 11);
  check_last_pf({{"variables.depth", "{dist='normal', mean=4, sd=0.4}"},
                 {"variables.depth_rate", "0.02"},
                 {"observations", "[{kind='measured', time=0, depth=4.8, depth_sd=0.4}]"},
                 {"load.survived", "6"}},
                (deeper(critical - 0.2) - deeper(critical)) / (1 - deeper(critical)));
}

TEST_CASE("each row of a listing has survived on its own") {
  const Scratch scratch;
  const double critical = 10 * (1 - 6.0 / 11);
  std::string listing = "depth [mm]\n";
  double truth = 0;
  for (int row = 0; row < 400; ++row) {
    const double depth = 3 + row / 160.0;
    listing += fmt::format("{}\n", depth);
    truth +=
        1 - normal_tail((depth + 0.1 - critical) / 0.4) / normal_tail((depth - critical) / 0.4);
  }
  const auto cases =
      forecast_with({{"tally.file", "'" + scratch.write("a.csv", listing).string() + "'"},
                     {"variables.depth", "{dist='normal', mean='tally', sd=0.4}"},
                     {"variables.depth_rate", "0.01"},
                     {"load.survived", "6"}},
                    long_defect_deck);
  check_agrees(cases[0].history.back().failures.value().nominal, truth);
}

TEST_CASE("a weaker pipe that has survived can be the safer one, and the bounds find that") {
  // The survivors of a weak pipe are its shallow defects, which do not reach the leak depth.
  const Changes changes{{"variables.yield_strength", "[300, 500]"},
                        {"variables.depth", "{dist='uniform', lower=0, upper=6}"},
                        {"variables.pressure", "1"},
                        {"failure.leak_depth", "0.6"},
                        {"load.survived", "6"}};
  const planning::Bounds pf = forecast_with(changes, long_defect_deck)[0].history.back().pf;
  CHECK(pf.lower.value == 0);
  check_agrees(pf.upper, 1 - 5 / (10 * (1 - 6 / 13.75)));
}

TEST_CASE("a defect that cannot have survived is refused, and a doubtful start is warned of") {
  CHECK_THROWS_WITH(forecast_with({{"load.survived", "9"}, {"solver.max_evaluations", "10000"}},
                                  long_defect_deck),
                    mentions("cannot have held this pressure"));
  CHECK_THAT(warnings_of("").at(0),
             mentions("already failed at time 0 with a probability of about 0.44"));
  CHECK(warnings_of("load.survived = 6").empty());
  CHECK_THAT(warnings_of("load.survived = 7.5").at(0),
             mentions("less than a 1% chance to survive"));
  CHECK_THROWS_WITH(
      study_with({{"load.renewal", "yearly"},
                  {"correlations", "[{between=['pressure', 'depth'], gaussian=0.3}]"}}),
      mentions("each year's pressure is independent"));
}

TEST_CASE("each model gets its own error from a preset or a table") {
  const auto error_of = [](const std::string& errors, int model) {
    const planning::Study study = study_with(
        {{"failure.models", "['b31g', 'modified_b31g']"}, {"failure.model_error", errors}},
        io::Purpose::plan, long_defect_deck);
    const std::vector<random::Variable> variables =
        planning::parameter_box(study, model, 0).variables();
    return *std::find_if(variables.begin(), variables.end(),
                         [](const auto& one) { return one.name == "model_error"; });
  };
  CHECK_THAT(error_of("real_corrosion", 0).central_mean(), WithinAbs(1.59, 0.006));
  CHECK_THAT(error_of("real_corrosion", 1).central_mean(), WithinAbs(1.305, 0.006));
  CHECK_THAT(error_of("machined", 0).central_mean(), WithinAbs(1.29, 0.006));
  CHECK(error_of("real_corrosion", 1).spread.high == 0.25);
  CHECK(error_of("{b31g = 1.2, modified_b31g = [1, 1.1], shell92 = 2}", 1).mean.high == 1.1);
  CHECK_THROWS_WITH(error_of("{b31g = 1.2}", 0), mentions("modified_b31g"));
}

}  // namespace pipebound::testing
