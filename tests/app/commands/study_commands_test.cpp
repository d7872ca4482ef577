// `reliability` and `plan` as a user meets them.
#include "planning/studies.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipebound::testing {
namespace {

TEST_CASE("a faulty deck is refused with its cause") {
  const auto [key, value, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"variables.pressure.dist", "lognorm", "did you mean \"lognormal\""},
      {"variables.presure", "5", "did you mean \"pressure\""},
      {"variables.wall.cov", "-0.1", "must not be negative"},
      {"variables.wall.sd", "0.1", "not both"},
      {"variables.wall.mean", "[10, 9]", "reversed"},
      {"variables.wall.mean", "nan", "wall.mean"},
      {"variables.wall.mean", "-9", "must be positive"},
      {"variables.wall.mean", "'9 psi'", "psi"},
      {"variables.depth.mean", "tally", "needs a [tally]"},
      {"variables.depth", "{dist = 'beta', mean = 3, sd = 9, lower = 0, upper = 9}",
       "sd must be below"},
      {"variables.depth", "{dist = 'pbox', mean = 3, sd = 1, lower = 0, upper = 9}", "monotone"},
      {"variables.temperature", "300", "does not use temperature"},
      {"variables", "{wall = 9}", "lacks depth_rate"},
      {"tally.file", "absent.csv", "absent.csv"},
      {"imprecision.levels", "[5]", "0.05 for 5%"},
      {"imprecision.variables", "['wal']", "did you mean \"wall\""},
      {"correlations", "[{between = ['length_rate', 'depth_rate'], pearson = -0.9}]", "impossible"},
      {"failure.formula", "wall", "add \"custom\""},
      {"failure", "{formula = 'wall * depht'}", "unknown variable \"depht\""},
      {"mission.report_times", "[30]", "after the mission's end"},
      {"inspection.times", "[10, 5]", "must increase"},
      {"inspection.max_count", "3", "one of max_count, counts and times"},
      {"inspection.coverage", "1.2", "coverage"},
      {"observations", "[{time = 1, kind = 'measured', depth = 3, depth_sd = 0}]",
       "depth_sd above 0"},
      {"cost", "{failure = 1}", "repair"},
      {"solver.method", "form", "without inspections"},
  }));
  INFO(key << " = " << value);
  CHECK_THROWS_WITH(study_with({{key, value}}), mentions(cause));
}

TEST_CASE("a p-box in a formula that is not monotone in it is refused") {
  const std::string deck =
      "[variables]\nx = {dist = 'pbox', mean = 0, sd = 1, lower = -5, upper = 5}\n";
  CHECK_THROWS_WITH(forecast_with({{"limit_state.expression", "'3 - abs(x)'"}}, deck),
                    mentions("cannot be established"));
  CHECK_THAT(
      forecast_with({{"limit_state.expression", "'3 - x'"}}, deck)[0].history[0].pf.upper.value,
      WithinRel(0.1, 0.01));
}

TEST_CASE("a p-box in the diameter is refused under B31G, which jumps") {
  CHECK_THROWS_WITH(
      forecast_with({{"failure.models", "b31g"},
                     {"variables.diameter",
                      "{dist = 'pbox', mean = 600, sd = 5, lower = 580, upper = 620}"}}),
      mentions("cannot be established"));
}

TEST_CASE("values with units give the same study") {
  const planning::Study study =
      study_with({{"variables.diameter.mean", "24 in"}, {"repair.maop", "50 bar"}});
  CHECK_THAT(study.find("diameter")->mean.low, WithinRel(609.6, 1e-12));
  CHECK_THAT(study.rules[0].maop, WithinRel(5.0, 1e-12));
}

TEST_CASE("a plan and its sweep are the same on any number of ranks") {
  const Scratch scratch;
  const auto deck = scratch.write("deck.toml", std::string(plain_deck) + R"(
[imprecision]
levels = [0.02, 0.05]
[solver]
target_cov = 0.007
[sweep]
key = "cost.failure"
values = [30, 60]
)");
  const nlohmann::json alone = summary_of("plan", deck);
  CHECK(summary_of("plan", deck, 2) == alone);
  CHECK(summary_of("plan", deck, 5) == alone);
  CHECK(summary_of("plan", deck, 0, {"--seed", "2"})["cases"] != alone["cases"]);

  const auto failure_cost = [](const nlohmann::json& study) {
    return study["cases"][0]["schedules"][0]["cost"]["nominal"]["parts"]["failure"]["value"]
        .get<double>();
  };
  CHECK(alone["sweep"]["points"][0]["cases"] == alone["cases"]);
  CHECK_THAT(failure_cost(alone["sweep"]["points"][1]), WithinRel(2 * failure_cost(alone), 0.04));
}

TEST_CASE("a NaN from a formula stops every rank, and is reported once with its point") {
  const Scratch scratch;
  scratch.write("deck.toml",
                "[variables]\nx = {dist = 'normal', mean = [2, 3], sd = "
                "1}\n[limit_state]\nexpression = 'sqrt(x) - 0.5'\n");
  const Finished run = run_pipebound(scratch, {"reliability", "deck.toml", "--out", "out"}, 3);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, mentions("not a number at x = -"));
  CHECK(run.err.find("not a number") == run.err.rfind("not a number"));
  CHECK_FALSE(std::filesystem::exists(scratch / "out/summary.json"));
}

TEST_CASE("a missed target is marked, counted and warned of") {
  const Scratch scratch;
  scratch.write("deck.toml", std::string(plain_deck) +
                                 "[solver]\ntarget_cov = 0.0001\nmax_evaluations = 5000\n");
  const Finished run = run_pipebound(scratch, {"plan", "deck.toml", "--out", "out"});
  REQUIRE(run.status == 0);
  const auto summary = nlohmann::json::parse(scratch.read("out/summary.json"));
  CHECK(summary["cases"][0]["schedules"][0]["pf"]["nominal"]["status"] == "missed");
  CHECK(summary["missed_targets"] > 0);
  CHECK_THAT(run.err, mentions("missed the target"));
  CHECK_THAT(run.out, mentions("! ±"));
  CHECK_THAT(run.out, mentions("Inspect 3 times, at years 5, 10, 15."));
}

TEST_CASE("observations put the prior beside the posterior, with reliability indices") {
  const nlohmann::json summary =
      summary_of("reliability", source_file("tests/cases/co2_update_full/deck.toml"));
  const nlohmann::json& prior = summary["prior"]["cases"][0]["history"][1];
  CHECK_THAT(prior["pf"]["nominal"]["value"].get<double>(), WithinRel(0.02727, 0.04));
  CHECK_THAT(prior["reliability_index"]["nominal"]["value"].get<double>(), WithinAbs(1.9225, 0.02));
}

}  // namespace
}  // namespace pipebound::testing
