// Outer bounds against extremes that are known from closed forms, and the decisions made by them.
#include <fmt/core.h>

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/gamma.hpp>

#include "planning/enclosure/enclose.hpp"
#include "planning/studies.hpp"
#include "support/estimates.hpp"

namespace pipebound::testing {
namespace {

using Outcome = planning::Enclosure::Outcome;
using Course = std::function<double(double)>;

/// Fails where x is between 9 and 10, so that Pf is greatest inside an interval of the mean.
const char* const band_deck = R"toml(
[limit_state]
expression = "abs(x - 9.5) - 0.5 + 0 * y"
[variables]
y = { dist = "normal", mean = 1, sd = 1 }
[solver]
enclose = "all"
)toml";

/// Leaks when its depth of 3 mm has grown to 9 mm. The one inspection repairs it if it has 4.8 mm.
const char* const inspected_leak_deck = R"(
[variables]
wall = 9
depth = 3
depth_rate = { dist = "normal", mean = [0.4, 0.8], sd = 0.1 }
[failure]
models = ["leak_only"]
[mission]
years = 12
report_times = [12]
[inspection]
times = [3]
pod = { kind = "exponential", q = 100 }
[repair]
max_depth = 0.5333333333
[cost]
inspection = 1
repair = 2
failure = 10
[analysis]
history = false
tolerable_imprecision = false
)";

/// The chance that the rate of that deck is between two values.
double rate_between(double from, double to, double mean) {
  return normal_tail((from - mean) / 0.1) - normal_tail((to - mean) / 0.1);
}

double inspected_pf(double mean) { return rate_between(0.5, 0.6, mean); }

std::pair<double, double> extremes_of(const Course& course, double from, double to) {
  constexpr int steps = 2000;
  std::pair extremes{HUGE_VAL, -HUGE_VAL};
  for (int i = 0; i <= steps; ++i) {
    const double value = course(std::lerp(from, to, static_cast<double>(i) / steps));
    extremes = {std::min(extremes.first, value), std::max(extremes.second, value)};
  }
  return extremes;
}

/// The gap is 5% of a value that has a standard error of 1%.
void check_encloses_above(const planning::Value& upper, double greatest) {
  CHECK(upper.enclosure.value().outcome == Outcome::closed);
  CHECK(upper.outer().value() >= greatest);
  CHECK(upper.outer().value() <= 1.09 * greatest);
}

void check_encloses(const planning::Bounds& bounds, const Course& course, double from, double to) {
  const auto [least, greatest] = extremes_of(course, from, to);
  check_encloses_above(bounds.upper, greatest);
  CHECK(bounds.lower.enclosure.value().outcome == Outcome::closed);
  CHECK(bounds.lower.outer().value() <= least);
  CHECK(bounds.lower.outer().value() >= least / 1.09);
}

planning::PlanCase leak_case(const Changes& changes,
                             const std::string& deck = inspected_leak_deck) {
  return planning::plan({study_with(changes, io::Purpose::plan, deck)})[0].cases[0];
}

TEST_CASE("outer bounds enclose an extreme inside the box, for every family with a density") {
  using Cdf = std::function<double(double x, double mean)>;
  const auto normal = [](double x, double mean) { return normal_tail((mean - x) / 2); };
  const std::vector<std::pair<std::string, Cdf>> families{
      {R"(dist = "normal", sd = 2)", normal},
      {R"(dist = "normal", cov = 0.2)",
       [](double x, double mean) { return normal_tail((mean - x) / (0.2 * mean)); }},
      {R"(dist = "normal", sd = 2, lower = 7)",
       [&](double x, double mean) { return normal(x, mean) / (1 - normal(7, mean)); }},
      {R"(dist = "lognormal", sd = 2)",
       [](double x, double mean) {
         const double variance = std::log1p(4 / (mean * mean));
         return normal_tail((std::log(mean / x) - variance / 2) / std::sqrt(variance));
       }},
      {R"(dist = "weibull", cov = 0.5227232)",  // Its shape is 2.
       [](double x, double mean) { return -std::exp(-std::pow(x * std::tgamma(1.5) / mean, 2)); }},
      {R"(dist = "gumbel", cov = 0.2)",
       [](double x, double mean) {
         const double scale = 0.2 * mean * std::sqrt(6) / std::numbers::pi;
         return std::exp(-std::exp((mean - x) / scale - std::numbers::egamma));
       }},
      {R"(dist = "gamma", sd = 2)",
       [](double x, double mean) {
         return cdf(boost::math::gamma_distribution(mean * mean / 4, 4 / mean), x);
       }},
      {R"(dist = "exponential")", [](double x, double mean) { return -std::exp(-x / mean); }},
      {R"(dist = "uniform", sd = 2)",
       [](double x, double mean) {
         return std::clamp(0.5 + (x - mean) / std::sqrt(48), 0.0, 1.0);
       }},
      {R"(dist = "beta", sd = 2, lower = 0, upper = 20)", [](double x, double mean) {
         const double size = mean * (20 - mean) / 4 - 1;
         return cdf(boost::math::beta_distribution(size * mean / 20, size * (1 - mean / 20)),
                    x / 20);
       }}};
  for (const auto& family : families) {
    CAPTURE(family.first);
    const auto cases = forecast_with(
        {{"variables.x", fmt::format("{{ mean = [8, 12.8], {} }}", family.first)}}, band_deck);
    const Cdf& cdf = family.second;
    check_encloses(
        cases[0].history[0].pf, [&](double mean) { return cdf(10, mean) - cdf(9, mean); }, 8, 12.8);
  }
}

TEST_CASE("the recommended schedule's Pf and cost are enclosed, and on request all else") {
  const planning::ScheduleResult advice = leak_case({}).schedules[0];
  check_encloses(advice.pf, inspected_pf, 0.4, 0.8);
  const auto repairs = [](double mean) { return rate_between(0.6, 2, mean); };
  check_encloses(
      advice.cost, [&](double mean) { return 1 + 2 * repairs(mean) + 10 * inspected_pf(mean); },
      0.4, 0.8);
  CHECK(!advice.repairs.upper.enclosure);
  check_encloses(leak_case({{"solver.enclose", "\"all\""}}).schedules[0].repairs, repairs, 0.4,
                 0.8);
  CHECK(!leak_case({{"solver.enclose", "\"none\""}}).schedules[0].pf.upper.enclosure);
}

TEST_CASE("over many seeds an outer bound fails no more often than its confidence allows") {
  constexpr int seeds = 150;
  const auto [least, greatest] = extremes_of(inspected_pf, 0.4, 0.8);
  // So narrow a gap leaves little but the allowance for sampling error.
  std::vector studies(seeds,
                      study_with({{"solver.gap", "0.02"}}, io::Purpose::plan, inspected_leak_deck));
  for (int seed = 0; seed < seeds; ++seed) studies[seed].seed = seed;
  int failed = 0;
  for (const planning::Plan& plan : planning::plan(studies)) {
    const planning::Bounds& pf = plan.cases[0].schedules[0].pf;
    failed +=
        (pf.lower.outer().value() > least ? 1 : 0) + (pf.upper.outer().value() < greatest ? 1 : 0);
  }
  CHECK(failed <= (1 - planning::outer_confidence) * 2 * seeds);
}

TEST_CASE("a search that fell short is put right by the better point that the cells hold") {
  const planning::Study study = study_with({}, io::Purpose::plan, inspected_leak_deck);
  const planning::Value poor{{inspected_pf(0.7), 0.001}, {{"depth_rate", 0.7}}};
  std::vector<planning::Enclosing> work{
      {&study,
       0,
       0,
       {study.schedules()[0], {{planning::Quantity::Kind::pf, 12}}},
       {{0, false}, {0, true}},
       {{poor, poor, poor}}}};
  planning::enclose(work, planning::perform_here, "");
  const planning::Bounds& pf = work[0].bounds[0];
  check_encloses(pf, inspected_pf, 0.4, 0.8);
  check_agrees(pf.upper, inspected_pf(pf.upper.at[0].second));
  CHECK_THAT(pf.upper.at[0].second, WithinAbs(0.55, 0.03));
  CHECK_THAT(pf.lower.at[0].second, WithinAbs(0.8, 0.002));
}

TEST_CASE("a line's Pf and its greatest yearly rate are enclosed") {
  planning::Study study = study_with({{"solver.enclose", "\"all\""}, {"constraint.max_rate", "1"}},
                                     io::Purpose::plan, inspected_leak_deck);
  study.tally.emplace(2);
  const planning::ScheduleResult line = planning::plan({study})[0].cases[0].schedules[0];
  check_encloses(
      line.pf, [](double mean) { return 1 - std::pow(1 - inspected_pf(mean), 2); }, 0.4, 0.8);
  check_encloses(line.max_pf, inspected_pf, 0.4, 0.8);
  const auto peak_rate = [](double mean) {
    return 2 * std::max(rate_between(0.5, 6.0 / 11, mean), rate_between(6.0 / 11, 0.6, mean));
  };
  check_encloses(line.peak_rate.value(), peak_rate, 0.4, 0.8);
}

TEST_CASE("a Pf given survival is enclosed, though its divisor moves too") {
  // It has not leaked at time 0, and leaks within the mission if it is within 1 mm of doing so.
  const auto cases =
      forecast_with({{"variables.depth", R"({ dist = "normal", mean = [7, 9], sd = 0.8 })"},
                     {"variables.depth_rate", "0.08333333333"},
                     {"variables.pressure", "5"},
                     {"load.survived", "5"},
                     {"solver.enclose", "\"all\""}},
                    inspected_leak_deck);
  const auto [least, greatest] = extremes_of(
      [](double mean) { return 1 - normal_tail((mean - 8) / 0.8) / normal_tail((mean - 9) / 0.8); },
      7, 9);
  check_encloses_above(cases[0].history[0].pf.upper, greatest);
  CHECK(cases[0].history[0].pf.lower.outer().value() <= least);
  CHECK(cases[0].history[0].pf.lower.outer().value() >= least / 1.1);
}

TEST_CASE("a limit is proved, broken or undecided") {
  const double greatest = inspected_pf(0.55);
  const auto verdict_at = [&](double share, const char* enclose) {
    planning::Study study =
        study_with({{"solver.enclose", enclose}}, io::Purpose::plan, inspected_leak_deck);
    study.limits.max_pf = share * greatest;
    return verdict_on(planning::plan({study})[0].cases[0].schedules[0], study.limits);
  };
  CHECK(verdict_at(1.04, "\"advice\"") == planning::Verdict::proved);
  CHECK(verdict_at(0.999, "\"advice\"") != planning::Verdict::proved);
  CHECK(verdict_at(0.9, "\"advice\"") == planning::Verdict::broken);
  CHECK(verdict_at(2, "\"none\"") == planning::Verdict::undecided);
}

TEST_CASE("where the argument does not apply there is no outer bound, and the cause is given") {
  const auto why = [](const Changes& changes) {
    const planning::Enclosure found = leak_case(changes).schedules[0].pf.upper.enclosure.value();
    CHECK(found.outcome == Outcome::not_covered);
    CHECK(!found.outer);
    return found.why;
  };
  CHECK(why({{"variables.depth", "[2.5, 3]"}}) ==
        "depth has no known trend, and its variable has no density");
  CHECK(
      why({{"variables.depth", R"({ dist = "normal", mean = 3, sd = 0.3, upper = [3.5, 4] })"}}) ==
      "depth.upper has no known trend, and the limits of its variable move");
}

TEST_CASE("a correlated variable is enclosed from above, if the box only shifts its score") {
  // x − y has an sd of 0.4, so Pf has a far narrower peak than the density of x has.
  const auto pf_with = [](const std::string& x) {
    planning::Study study =
        study_with({{"variables.x", x}, {"limit_state.expression", R"("abs(x - y - 8.5) - 0.1")"}},
                   io::Purpose::reliability, band_deck);
    study.correlations = {{0, 1, 0.92}};
    return planning::forecast({study})[0][0].history[0].pf;
  };
  const planning::Bounds pf = pf_with(R"({ dist = "normal", mean = [8.7, 10.6], sd = 1 })");
  check_encloses_above(pf.upper, 1 - 2 * normal_tail(0.25));
  CHECK_THAT(pf.lower.enclosure.value().why, mentions("only from above"));
  const planning::Bounds scaled = pf_with(R"({ dist = "normal", mean = [9, 10], cov = 0.1 })");
  CHECK_THAT(scaled.upper.enclosure.value().why, mentions("merely shifts"));
}

TEST_CASE("an outer bound whose budget ran out says so, and still holds") {
  const planning::Value upper =
      leak_case({{"solver.max_evaluations", "200000"}, {"solver.gap", "0.005"}})
          .schedules[0]
          .pf.upper;
  CHECK(upper.enclosure.value().outcome == Outcome::out_of_budget);
  CHECK(upper.outer().value_or(1) >= inspected_pf(0.55));
}

TEST_CASE("only schedules that are no optimum are ruled out, or dropped for the answer alone") {
  std::string deck = inspected_leak_deck;
  const std::string times = "times = [3]";
  deck.replace(deck.find(times), times.size(), "max_count = 8");
  const Changes changes{{"cost.inspection", "0.3"}, {"inspection.pod.q", "0.2"}};
  const planning::PlanCase whole = leak_case(changes, deck);
  const planning::ScheduleResult& best = whole.schedules[whole.recommended.value()];
  std::size_t ruled_out = 0;
  for (const planning::ScheduleResult& result : whole.schedules) {
    const double ratio = result.cost.upper.value / best.cost.upper.value;
    CHECK((result.is_ruled_out ? ratio > 1 : ratio < 1.1));
    ruled_out += result.is_ruled_out ? 1 : 0;
  }
  CHECK(ruled_out >= 3);

  planning::Study study = study_with(changes, io::Purpose::plan, deck);
  study.extras.answer_only = true;
  const planning::Plan brief = planning::plan({study})[0];
  const planning::PlanCase& kept = brief.cases[0];
  CHECK(brief.dropped.size() >= 3);
  CHECK(brief.dropped.size() + kept.schedules.size() == whole.schedules.size());
  CHECK(kept.schedules[kept.recommended.value()].schedule == best.schedule);
  CHECK(kept.schedules[kept.recommended.value()].cost.upper.value == best.cost.upper.value);
  CHECK(kept.schedules[kept.optima.nominal.index.value()].schedule ==
        whole.schedules[whole.optima.nominal.index.value()].schedule);
}

}  // namespace
}  // namespace pipebound::testing
