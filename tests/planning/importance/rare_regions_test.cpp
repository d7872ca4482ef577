// Rare ways to fail or be repaired that a sampler can miss with a small error bar, mostly against
// quadrature. A miss can depend on the seed, so several are tried.
#include <fmt/core.h>

#include <boost/math/distributions/gamma.hpp>

#include "planning/studies.hpp"
#include "support/estimates.hpp"
#include "support/scratch.hpp"

namespace pipebound::testing {
namespace {

const char* const fixed_pipe_deck = R"(
failure = { models = ["dnv_rp_f101"] }
mission = { years = 30, report_times = [30] }
inspection = { times = [], pod = { kind = "table", depths = [0.01], probabilities = [1] } }
repair = { maop = 8.5, safety_factor = 1.2, max_depth = 0.6 }
cost = { inspection = 1, repair = 5, failure = 2000 }
analysis = { history = false }
[variables]
diameter = 300
wall = 6
yield_strength = 330
tensile_strength = 420
pressure = 8.5
depth = 1.5
length = 30
depth_rate = 0.05
)";

void check_with_seeds(const Changes& changes, planning::Bounds planning::ScheduleResult::*quantity,
                      double truth) {
  planning::Study study = study_with(changes, io::Purpose::plan, fixed_pipe_deck);
  for (study.seed = 1; study.seed <= 8; ++study.seed) {
    INFO("seed " << study.seed);
    const auto found = planning::plan({study})[0].cases[0].schedules[0].*quantity;
    CHECK(found.nominal.status == reliability::Status::met);
    check_agrees(found.nominal, truth);
  }
}

template <class Function>
double midpoint_rule(double from, double to, const Function& f) {
  constexpr int steps = 4000;
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += f(std::lerp(from, to, (i + 0.5) / steps));
  return sum * (to - from) / steps;
}

double normal_density(double u) { return std::exp(-0.5 * u * u) / std::sqrt(2 * std::numbers::pi); }

double lognormal_tail(double beyond, double mean, double cov) {
  const double log_sd = std::sqrt(std::log1p(cov * cov));
  return normal_tail(std::log(beyond / mean) / log_sd + log_sd / 2);
}

/// DNV's failure pressure of that pipe, over its tensile strength.
double dnv_ratio(double depth, double length) {
  const double r = std::min(depth / 6, 1.0);
  return 12.0 / 294 * (1 - r) / (1 - r / std::sqrt(1 + 0.31 * length * length / 1800));
}

TEST_CASE("weak pipe in a long lower tail is found beside a deep defect") {
  constexpr double shape = 48;
  constexpr double log_sd = 0.135;
  const double mean = 428 * std::tgamma(1 + 1 / shape);
  const double sd = std::sqrt(428 * 428 * std::tgamma(1 + 2 / shape) - mean * mean);
  const Changes changes{
      {"variables.tensile_strength",
       fmt::format("{{dist = 'weibull', mean = {}, sd = {}}}", mean, sd)},
      {"variables.depth", fmt::format("{{dist = 'lognormal', mean = {}, cov = {}}}",
                                      1.49 * std::exp(0.5 * log_sd * log_sd),
                                      std::sqrt(std::expm1(log_sd * log_sd)))}};
  const double truth = midpoint_rule(-10, 10, [&](double u) {
    const double needed = 8.5 / dnv_ratio(1.49 * std::exp(log_sd * u) + 1.5, 30);
    return normal_density(u) * -std::expm1(-std::pow(needed / 428, shape));
  });
  check_agrees(forecast_with(changes, fixed_pipe_deck)[0].history[0].pf.nominal, truth);
  check_with_seeds(changes, &planning::ScheduleResult::pf, truth);
}

TEST_CASE("a defect may be spared only because its length is measured short") {
  const double bulging = std::sqrt(1 + 0.31 * 80 * 80 / 1800);
  const double load = 8.5 / (420 * dnv_ratio(0, 0));
  const double growth_to_burst = 6 * (1 - load) / (1 - load / bulging) - 1.5;
  const auto score_to_burst_by = [&](double time) {
    return (growth_to_burst / time - 0.09) / 0.005;
  };
  const auto spared = [&](double u) {
    const double r = (1.5 + 28 * (0.09 + 0.005 * u)) / 6;
    const double greatest_bulging = r / (1 - (1 - r) / (1.23 * load));
    const double greatest_length =
        std::sqrt((greatest_bulging * greatest_bulging - 1) * 1800 / 0.31);
    return normal_density(u) * (0.01 + 0.99 * normal_tail((80 - greatest_length) / 5));
  };
  check_with_seeds({{"variables.length", "80"},
                    {"variables.depth_rate", "{dist = 'normal', mean = 0.09, sd = 0.005}"},
                    {"inspection.times", "[28]"},
                    {"inspection.length_sd", "5"},
                    {"inspection.pod.probabilities", "[0.99]"},
                    {"repair.safety_factor", "1.23"},
                    {"repair.max_depth", "1"}},
                   &planning::ScheduleResult::pf,
                   normal_tail(score_to_burst_by(28)) +
                       midpoint_rule(score_to_burst_by(30), score_to_burst_by(28), spared));
}

TEST_CASE("a gamma process may jump from under the repair depth to a leak between inspections") {
  // The first gives a Pf of 4e-7. Its defect starts near the repair depth, so that a short mission
  // holds all the risk and 1% is cheap to reach. The second spreads its risk over many intervals.
  const auto [shape_rate, depth, mission, target_cov] = GENERATE(
      table<double, double, int, std::string>({{1.3, 3.0, 9, "0.01"}, {0.2, 1.5, 30, "0.005"}}));
  const double growth_to_leak = 6 - depth;
  const double growth_to_repair = 0.6 * 6 - depth;
  const auto growth_in = [shape_rate = shape_rate](double years) {
    return boost::math::gamma_distribution(shape_rate * years, 0.15 / shape_rate);
  };
  const auto leaks_from = [&](double grown) {
    return cdf(complement(growth_in(3), growth_to_leak - grown));
  };
  double truth = leaks_from(0);
  std::string times;
  for (int year = 3; year < mission; year += 3) {
    times += fmt::format("{},", year);
    truth += midpoint_rule(0, cdf(growth_in(year), growth_to_repair),
                           [&](double p) { return leaks_from(quantile(growth_in(year), p)); });
  }
  check_with_seeds(
      {{"failure.models", "['leak_only']"},
       {"mission", fmt::format("{{years = {0}, report_times = [{0}]}}", mission)},
       {"variables.depth", std::to_string(depth)},
       {"variables.depth_rate", "0.15"},
       {"growth", fmt::format("{{law = 'gamma_process', shape_rate = {}}}", shape_rate)},
       {"inspection.times", "[" + times + "]"},
       {"solver.target_cov", target_cov}},
      &planning::ScheduleResult::pf, truth);
}

TEST_CASE("a defect whose repair depth is capped may yet be repaired for its length") {
  const double bulging = 0.5 / (1 - 0.5 * 420 * dnv_ratio(0, 0) / (1.2 * 8.5));
  const double least_length = std::sqrt((bulging * bulging - 1) * 1800 / 0.31);
  check_with_seeds({{"variables.length", "{dist = 'lognormal', mean = 30, cov = 0.5}"},
                    {"variables.depth", "3"},
                    {"variables.depth_rate", "0"},
                    {"inspection.times", "[15]"}},
                   &planning::ScheduleResult::repairs, lognormal_tail(least_length, 30, 0.5));
}

TEST_CASE("a defect may be repaired only because it is on B31G's long branch") {
  check_with_seeds({{"failure.models", "['b31g']"},
                    {"variables.length", "{dist = 'lognormal', mean = 60, cov = 0.25}"},
                    {"variables.depth_rate", "0.001"},
                    {"inspection.times", "[15]"},
                    {"repair.safety_factor", "1.38"}},
                   &planning::ScheduleResult::repairs,
                   lognormal_tail(std::sqrt(20 * 1800), 60, 0.25));
}

TEST_CASE("a defect that has most likely burst by B31G's long branch may yet be repaired") {
  // It holds while the model error is above this, and is then due for repair.
  const double least_error = 8.5 / (2.2 * 330 * 6 / 300 * (1 - 2.9 / 6));
  check_with_seeds({{"failure.models", "['b31g']"},
                    {"variables.length", "250"},
                    {"variables.depth", "2.9"},
                    {"variables.depth_rate", "0"},
                    {"variables.model_error", "{dist = 'normal', mean = 1, sd = 0.03}"},
                    {"inspection.times", "[10, 20]"},
                    {"repair.safety_factor", "1.38"}},
                   &planning::ScheduleResult::repairs, normal_tail((least_error - 1) / 0.03));
}

TEST_CASE("new defects may fail before most of them have appeared") {
  const auto leaks_at_age = [&](double age) { return lognormal_tail(4.5 / age, 0.05, 0.5); };
  const auto history =
      forecast_with({{"failure.models", "['leak_only']"},
                     {"variables.depth_rate", "{dist = 'lognormal', mean = 0.05, cov = 0.5}"},
                     {"new_defects", "{rate = 2, depth = 1.5}"},
                     {"mission.report_times", "[8, 30]"}},
                    fixed_pipe_deck)[0]
          .history;
  check_agrees(history[0].pf.nominal, leaks_at_age(8) + 2 * midpoint_rule(0, 8, leaks_at_age));
}

const char* const wide_pipe_deck = R"(
failure = { models = ["b31g"], leak_depth = 0.8 }
mission = { years = 15 }
inspection = { counts = [40], pod = { kind = "table", depths = [2.4, 7], probabilities = [0.5, 0.9] } }
repair = { maop = 9.13, safety_factor = 1.41, max_depth = 0.73 }
cost = { inspection = 1, repair = 5, failure = 2000 }
analysis = { history = false }
solver = { target_cov = 0.007 }
[variables]
diameter = 1109
wall = { dist = "uniform", mean = 23.58, cov = 0.005 }
yield_strength = { dist = "normal", mean = 435.6, cov = 0.021 }
pressure = { dist = "weibull", mean = 9.13, cov = 0.07 }
depth = { dist = "gamma", mean = "tally", cov = 0.22 }
length = { dist = "gamma", mean = "tally", cov = 0.1 }
depth_rate = { dist = "uniform", mean = 0.574, cov = 0.45 }
model_error = { dist = "normal", mean = 1, cov = 0.036 }
)";

TEST_CASE("a tally's row is not steered by a much shorter one, which fails in other ways") {
  const Scratch scratch;
  const auto failures = [&](const std::string& rows) {
    const auto file = scratch.write("line.csv", "depth [mm],length [mm]\n" + rows);
    const auto study = study_with({{"tally", fmt::format("{{file = '{}'}}", file.string())}},
                                  io::Purpose::plan, wide_pipe_deck);
    return planning::plan({study})[0].cases[0].schedules[0].failures.nominal;
  };
  const std::array<std::string, 3> rows{"3.57,100\n", "3.04,500\n", "1.03,500\n"};
  planning::Estimate sum;
  for (const std::string& row : rows) {
    const planning::Value own = failures(row);
    sum = {sum.value + own.value, sum.se + own.se};
  }
  check_agrees(failures(rows[0] + rows[1] + rows[2]), sum.value, sum.se);
}

}  // namespace
}  // namespace pipebound::testing
