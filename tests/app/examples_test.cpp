// Every study in inputs/ runs, at low accuracy.
#include <fmt/core.h>

#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipebound::testing {
namespace {

nlohmann::json example_summary(const std::string& command, const std::string& name) {
  const Scratch scratch;
  const std::string file = source_file("inputs/" + name);
  return summary_of(
      command,
      scratch.write("deck.toml", fmt::format("include = '{}'\nsolver.target_cov = 0.1\n", file)),
      2);
}

double last_pf(const nlohmann::json& own, const char* side) {
  return (own.contains("history") ? own["history"].back() : own)["pf"][side]["value"];
}

TEST_CASE("the X52 plan's worst case calls for more inspections as imprecision grows",
          "[examples]") {
  const nlohmann::json summary = example_summary("plan", "x52_plan.toml");
  REQUIRE(summary["cases"].size() == 12);
  const nlohmann::json& b31g = summary["cases"][0];
  CHECK_THAT(b31g["schedules"][3]["pf"]["nominal"]["value"].get<double>(), WithinRel(0.3843, 0.2));
  CHECK(b31g["optimum"]["robust"] < summary["cases"][2]["optimum"]["robust"]);
  CHECK(summary["recommendation"]["model"] == "envelope");
}

TEST_CASE("the paper's studies run", "[examples]") {
  const nlohmann::json bounds = example_summary("reliability", "x52_bounds.toml")["cases"];
  CHECK(last_pf(bounds[0], "nominal") < last_pf(bounds[12], "nominal"));

  const nlohmann::json points =
      example_summary("reliability", "paper/pf_against_depth.toml")["sweep"]["points"];
  for (std::size_t i = 1; i < points.size(); ++i) {
    CHECK(last_pf(points[i]["cases"][0], "upper") > last_pf(points[i - 1]["cases"][0], "upper"));
  }
  const nlohmann::json schedules =
      example_summary("plan", "paper/inspection_count.toml")["cases"][0]["schedules"];
  CHECK(schedules[20]["cost"]["upper"]["value"] < schedules[0]["cost"]["lower"]["value"]);

  const Scratch scratch;
  const std::string deck = source_file("inputs/paper/pressure_against_depth.toml");
  REQUIRE(run_pipebound(scratch, {"assess", deck, "--out", "out"}).status == 0);
  CHECK_THAT(scratch.read("out/assessment.csv"), mentions("failure_pressure_shell92"));
}

TEST_CASE("the other example studies run", "[examples]") {
  const nlohmann::json techniques = example_summary("plan", "techniques.toml")["cases"][0];
  const nlohmann::json& chosen = techniques["schedules"][techniques["recommended"].get<int>()];
  CHECK(chosen["technique"] == "guided waves");
  const nlohmann::json& year = chosen["history"].back();
  CHECK_THAT(year["rate_per_km"]["value"].get<double>(),
             WithinRel(5 * year["rate"]["value"].get<double>(), 1e-12));

  const nlohmann::json dates = example_summary("plan", "free_dates.toml")["cases"][0];
  CHECK(dates["schedules"][dates["recommended"].get<int>()]["pf"]["upper"]["value"] <= 0.02);
  CHECK(dates["if_known"].size() == 7);

  const nlohmann::json updated = example_summary("reliability", "co2_update.toml");
  CHECK(last_pf(updated["cases"][0], "nominal") < last_pf(updated["prior"]["cases"][0], "nominal"));

  const nlohmann::json own = example_summary("reliability", "limit_state.toml")["cases"][0];
  CHECK(own["pf"]["upper"]["at"]["strength"] == 380);
}

TEST_CASE("a long tally's bounds do not depend on which features the search followed") {
  // Which defects are repaired changes across the box, so a sample that suits its centre misleads.
  const Scratch scratch;
  const auto cost_for = [&](const std::string& cov, const char* seed) {
    const auto deck = scratch.write(
        "deck.toml", fmt::format(R"(
tally = {{ file = '{}', repair_at_once = true }}
failure.models = ["modified_b31g"]
mission.years = 20
inspection = {{ counts = [6], pod = {{ kind = "exponential", q = 1.75 }}, depth_sd = 0.48 }}
repair = {{ maop = 7, safety_factor = 1.39, max_depth = 0.6 }}
cost = {{ inspection = 60, repair = 25, failure = 3000, discount_rate = 0.04 }}
analysis.history = false
solver.target_cov = 0.02
[variables]
diameter = 609.6
wall = {{ dist = "normal", mean = "tally", cov = 0.015 }}
yield_strength = {{ dist = "lognormal", mean = 394, cov = 0.035 }}
pressure = {{ dist = "gumbel", mean = 7, cov = 0.02 }}
depth = {{ dist = "normal", mean = "tally", sd = 0.48 }}
length = "tally"
depth_rate = {{ dist = "gamma", mean = 0.136, cov = {} }}
)",
                                 source_file("inputs/line7/run2023.csv").string(), cov));
    const nlohmann::json found =
        summary_of("plan", deck, 0, {"--seed", seed})["cases"][0]["schedules"][0];
    for (const char* side : {"lower", "upper"}) {
      CHECK(found["max_pf"][side]["value"] <= found["pf"][side]["value"]);
      CHECK(found["pf"][side]["value"] <= found["failures"][side]["value"]);
    }
    return found["cost"]["upper"]["value"].get<double>();
  };
  const double worst_end = std::max(cost_for("0.05", "1"), cost_for("0.85", "1"));
  for (const char* seed : {"1", "2", "3"}) CHECK(cost_for("[0.05, 0.85]", seed) > 0.96 * worst_end);
}

}  // namespace
}  // namespace pipebound::testing
