// The commands that start from field data, run as a user would.
#include <fmt/core.h>

#include "pipebound/io/table.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

using namespace pipebound::testing;
using nlohmann::json;

namespace {

const std::string field_pipe = R"(
[failure]
models = ["modified_b31g", "dnv_rp_f101", "leak_only"]
[variables]
diameter = 600
wall = { dist = "normal", mean = [9, 11], cov = 0.1 }
yield_strength = { dist = "lognormal", mean = 400, bias = 1.1, cov = 0.05 }
tensile_strength = 500
pressure = 8
)";

json field_summary(const std::string& command, const std::string& deck,
                   const std::string& listing = "") {
  const Scratch scratch;
  scratch.write("a.csv", listing);
  return summary_of(command, scratch.write("deck.toml", deck));
}

void copy_line7(const Scratch& scratch) {
  for (const char* name : {"growth.toml", "plan.toml", "run2016.csv", "run2023.csv"}) {
    scratch.write(name, file_bytes(source_file("inputs/line7") / name));
  }
}

}  // namespace

TEST_CASE("assess gives the closed forms at the stated means, without bias") {
  const json dig = field_summary("assess", field_pipe + R"(depth = 3
      length = 200
      depth_rate = 0.25
      [repair]
      maop = 8.5
      safety_factor = 1.25
      max_depth = 0.7)")["dig_list"][0];
  const double z = 200.0 * 200 / 6000;
  const double bulging = std::sqrt(1 + 0.6275 * z - 0.003375 * z * z);
  const double intact = 2 * (400 + 68.95) * 10 / 600;
  const double failure = intact * (1 - 0.255) / (1 - 0.255 / bulging);
  const auto years_to = [&](double pressure) {
    return (10 * (intact - pressure) / (0.85 * (intact - pressure / bulging)) - 3) / 0.25;
  };
  CHECK_THAT(dig["failure_pressure_modified_b31g"].get<double>(), WithinRel(failure, 1e-12));
  CHECK_THAT(dig["erf_modified_b31g"].get<double>(), WithinRel(8.5 * 1.25 / failure, 1e-12));
  CHECK_THAT(dig["years_to_repair_modified_b31g"].get<double>(), WithinAbs(years_to(10.625), 1e-6));
  CHECK_THAT(dig["years_to_failure_modified_b31g"].get<double>(), WithinAbs(years_to(8), 1e-6));
  CHECK_THAT(dig["years_to_repair_leak_only"].get<double>(), WithinAbs(16, 1e-6));
  CHECK_THAT(dig["years_to_failure_leak_only"].get<double>(), WithinAbs(28, 1e-6));
  CHECK(dig["failure_pressure_leak_only"].is_null());
}

TEST_CASE("assess follows the growth law and a formula of the deck") {
  const json dig = field_summary("assess", R"toml(
      failure = { formula = "top * (1 - depth / wall)" }
      growth = { law = "power_law", exponent = 0.5 }
      variables = { top = 20, wall = 10, depth = 2, depth_rate = 0.5, pressure = 8 })toml")
      ["dig_list"][0];
  CHECK_THAT(dig["failure_pressure_custom"].get<double>(), WithinRel(16, 1e-12));
  CHECK_THAT(dig["years_to_failure"].get<double>(), WithinAbs(64, 1e-6));
}

TEST_CASE("assess keeps the listing's order in its table, and ranks and flags the defects") {
  const Scratch scratch;
  scratch.write("a.csv",
                "id,depth [%],length [mm]\n=A1,20,50\nb,82,10\nc,100,5\nd,55,400\ne,80,9\n");
  scratch.write("deck.toml", "tally.file = 'a.csv'" + field_pipe);
  const Finished run = run_pipebound(scratch, {"assess", "deck.toml", "--out", "out"});
  REQUIRE(run.status == 0);
  CHECK_THAT(run.out, mentions("5 of 5 rows used") && mentions("January 2015"));
  CHECK_THAT(run.err, mentions("80% of wall for which modified_b31g is meant: 2") &&
                          mentions("85% of wall for which dnv_rp_f101 is meant: 1"));

  const auto table = pipebound::io::read_table(scratch / "out/assessment.csv");
  const auto column = [&](std::string_view name) {
    std::string cells;
    for (std::size_t i = 0; i < table.width(0); ++i) {
      for (std::size_t row = 1; table.cell(0, i) == name && row < table.size(); ++row) {
        cells.append(table.cell(row, i).substr(0, 6)).append(" ");
      }
    }
    return cells;
  };
  CHECK(column("id") == "'=A1 b c d e ");
  CHECK(column("status") == "accept outsid failed repair repair ");
  CHECK(column("rank") == "5 2 1 3 4 ");
  CHECK(json::parse(scratch.read(
            "out/summary.json"))["dig_list"][0]["failure_pressure_modified_b31g"] == 0);
}

TEST_CASE("assess warns of a defect that is acceptable only by a weak criterion") {
  // It fails at 13.0 MPa: above a MAOP of 10, but not by the usual factor of 1/0.72.
  const std::string defect = R"(failure.models = "modified_b31g"
      variables = { diameter = 600, wall = 10, yield_strength = 400, depth = 3, length = 200 }
      )";
  const auto warnings = [&](const std::string& more) {
    return field_summary("assess", defect + more)["warnings"].dump();
  };
  CHECK_THAT(warnings(""), mentions("on depth alone") && !mentions("ERF"));
  CHECK_THAT(warnings("repair.maop = 10"), mentions("with an ERF above 1") && !mentions("alone"));
  CHECK(warnings("repair.maop = 8") == "[]");
  CHECK(warnings("repair = { maop = 10, safety_factor = 1.39 }") == "[]");
}

TEST_CASE("assess gives DNV's partial-factor pressure") {
  const json summary = field_summary("assess", R"(
      failure.models = "pcorrc"
      variables = { diameter = 812.8, wall = 19.1, tensile_strength = 495.26, length = 200, depth = 4.775 }
      assessment.dnv = { sizing_sd = 0.08, gamma_m = 0.85, gamma_d = 1.28, epsilon_d = 1 })");
  CHECK_THAT(summary["dnv"]["lowest_pressure"].get<double>(), WithinAbs(17.08, 0.005));
}

TEST_CASE("the field commands refuse bad input with its place and cause") {
  const std::string run = "[[runs]]\nfile = 'a.csv'\nsizing.sd = 5\nthreshold = 10\nyear = 1\n";
  const auto [command, deck, cause] = GENERATE_COPY(table<std::string, std::string, std::string>(
      {{"assess", field_pipe, "deck.toml:4:1: [variables] lacks depth"},
       {"assess", "tally.file = 'lost.csv'" + field_pipe, "deck.toml:1:14: there is no file"},
       {"growth", run, "set growth.wall"},
       {"growth", run + "[growth]\nwall = 10", "only 1 features are left"},
       {"growth", run + "treshold = 1", "did you mean \"threshold\"?"},
       {"hotspots", "[[groups]]\nprior = 'hgh'", "did you mean \"high\"?"},
       {"hotspots", "[[groups]]\nprior = 'low'\ncorroded = 1", "corroded is more than inspected"},
       {"hotspots", "[[groups]]\nprior = { alpha = [2, 1], beta = 1 }", "the lower end first"}}));
  CHECK_THROWS_WITH(field_summary(command, deck, "depth [mm]\n2\n"),
                    mentions("exit 2") && mentions(cause));
}

TEST_CASE("hotspots sets spots aside, warns of corrosion and ranks assumptions") {
  const json summary = summary_of("hotspots", source_file("inputs/hot_spots.toml"));
  const json& wet_gas = summary["groups"][0];
  CHECK_THAT(wet_gas["posterior"]["mean"].get<double>(), WithinRel(4.5 / 14.5, 1e-12));
  CHECK(wet_gas["further_needed"] == 1);
  CHECK(summary["groups"][1]["further_needed"] ==
        summary["groups"][1]["bounds"]["further_needed"]["upper"]);
  CHECK(summary["assumptions"][0]["name"] == "No microbial corrosion");
  CHECK_THAT(
      field_summary("hotspots", "[[groups]]\nprior = 'low'\ninspected = 5\ncorroded = 1").dump(),
      mentions("corrosion was found at 1 of 5 spots"));
}

TEST_CASE("runs that seem to shrink give no rate, and leave no fragment for a plan") {
  const Scratch scratch;
  copy_line7(scratch);
  REQUIRE(run_pipebound(scratch, {"growth", "growth.toml", "--out", "growth"}).status == 0);
  std::string deck = scratch.read("growth.toml");
  scratch.write("growth.toml", deck.replace(deck.find("2016-05"), 4, "2030"));
  const Finished run = run_pipebound(scratch, {"growth", "growth.toml", "--out", "growth", "-q"});
  CHECK(run.status == 0);
  CHECK_THAT(run.err, mentions("seem to shrink"));
  CHECK(json::parse(scratch.read("growth/summary.json"))["growth"]["mean_rate"].is_null());
  CHECK_FALSE(exists(scratch / "growth/depth_rate.toml"));
}

TEST_CASE("the example goes from two listings through growth to a plan") {
  const Scratch scratch;
  copy_line7(scratch);
  REQUIRE(run_pipebound(scratch, {"growth", "growth.toml", "--out", "growth"}).status == 0);
  const json growth = json::parse(scratch.read("growth/summary.json"))["growth"];
  CHECK(growth["mean_rate_interval"][0] < 1.2);  // The rate that the listings were generated with.
  CHECK(growth["mean_rate_interval"][1] > 1.2);

  const json plan = summary_of("plan", scratch / "plan.toml");
  CHECK(plan["tally"]["features"] == 251);
  const json& failures = plan["cases"][0]["schedules"][0]["failures"];
  for (const auto& [bound, end] : {std::pair{"lower", 0}, {"upper", 1}}) {
    CHECK_THAT(failures[bound]["at"]["depth_rate"].get<double>(),
               WithinRel(growth["depth_rate_interval"][end].get<double>(), 1e-4));
  }
  CHECK(plan["cases"][0]["optimum"]["robust"] > 0);
  CHECK(summary_of("assess", source_file("inputs/line7/assess.toml"))["defects"] == 251);
}

TEST_CASE("every command that reads a listing warns of it in all three places") {
  const Scratch scratch;
  std::string listing =
      "event,depth [%],length [mm],wall [mm]\nCrack,30,50,9\nMill anomaly,90,50,9\n";
  for (int i = 0; i < 60; ++i) listing += fmt::format("Corrosion,{},50,9\n", 12 + i * i % 23);
  scratch.write("a.csv", listing);
  const std::string line = R"(tally.file = "a.csv"
      variables = { wall = "tally", depth = "tally", depth_rate = { dist = "gamma", mean = 0.4, cov = 0.5 } }
      failure.models = "leak_only"
      mission.years = 5
      inspection.max_count = 0
      cost.failure = 1
      solver.target_cov = 0.2)";
  for (const char* name : {"assess.toml", "reliability.toml", "plan.toml"})
    scratch.write(name, line);
  scratch.write("fleet.toml", "[[lines]]\ndeck = 'plan.toml'");
  scratch.write("growth.toml",
                "[[runs]]\nfile = 'a.csv'\nyear = 1\nsizing.sd = 3\nthreshold = 0.1");

  const std::string command = GENERATE("assess", "reliability", "plan", "fleet", "growth");
  const Finished run =
      run_pipebound(scratch, {command, command + ".toml", "--out", "out", "--quiet"});
  CAPTURE(command, run.err);
  REQUIRE(run.status == 0);
  const std::string report = scratch.read("out/report.html");
  for (const std::string& place :
       {run.err, json::parse(scratch.read("out/summary.json"))["warnings"].dump(),
        report.substr(0, report.find("<h2>"))}) {
    CHECK_THAT(place, mentions("row 2: a crack") && mentions("row 3: left out as"));
    if (command == "growth") CHECK_THAT(place, mentions("0.1 looks like a fraction"));
  }
  CHECK_THAT(scratch.read("out/listing_rows.csv"),
             mentions(",3,Mill anomaly,left_out,manufacturing anomaly,past_criterion"));
}
