#include <fmt/core.h>

#include <cmath>
#include <map>
#include <utility>

#include "app/fleet_support.hpp"
#include "io/listing_samples.hpp"
#include "pipebound/app/command.hpp"
#include "pipebound/io/fleet_deck.hpp"
#include "pipebound/io/input_error.hpp"
#include "support/catch.hpp"

namespace pipebound::testing {
namespace {

nlohmann::ordered_json fleet_summary(const std::string& table, const std::string& rest = "") {
  const Scratch scratch;
  return app::run_command("fleet", write_fleet(scratch, table, rest)).summary;
}

/// Counted from the lines' dates, not taken from the summary's own tally.
std::map<int, int> inspections_by_year(const nlohmann::ordered_json& summary) {
  std::map<int, int> counts;
  for (const auto& line : summary["lines"]) {
    for (const double time : line["times"]) ++counts[static_cast<int>(std::ceil(time - 1e-9))];
  }
  return counts;
}

double objective_of(const nlohmann::ordered_json& summary) {
  return summary["solver"]["objective"];
}

TEST_CASE(
    "staggering fits a budget more cheaply, and one more inspection is worth the difference") {
  const std::string budget = "[budget]\ninspections_per_year = ";
  const auto rigid = fleet_summary(table_of_lines(4), "stagger = false\n" + budget + "1");
  const auto eased = fleet_summary(table_of_lines(4), "stagger = false\n" + budget + "2");
  const auto staggered = fleet_summary(table_of_lines(4), budget + "1");
  for (const auto& [year, count] : inspections_by_year(staggered)) CHECK(count == 1);
  for (const auto& line : rigid["lines"]) {
    const std::vector<double> times = line["times"];
    for (std::size_t i = 0; i < times.size(); ++i) {
      CHECK_THAT(times[i], WithinRel((i + 1) * 25.0 / (times.size() + 1), 1e-12));
    }
  }
  CHECK(objective_of(staggered) < 0.95 * objective_of(rigid));
  CHECK_THAT(rigid["one_more_inspection"]["saving"]["value"].get<double>(),
             WithinAbs(objective_of(rigid) - objective_of(eased), 1e-9));
}

TEST_CASE("a calendar keeps to spend, blackouts and each line's own limit") {
  const auto summary = fleet_summary(
      "name,constraint.max_pf,blackout_years,cost.inspection\n"
      "strict,3e-4,,0.02\nclosed,,\"9,10 11\",0.02\ncheap,,,0.005\n",
      "[budget]\nspend_per_year = [0, 0, 0, 0.03]\nblackout_years = [5, 13]");
  std::map<int, double> spend;
  for (const auto& line : summary["lines"]) {
    for (const int year : line["years"]) spend[year] += line["inspection_price"].get<double>();
  }
  for (const auto& [year, spent] : spend) CHECK(spent <= 0.03);
  for (const int year : {1, 2, 3, 5, 13}) CHECK_FALSE(inspections_by_year(summary).contains(year));
  for (const int year : summary["lines"][1]["years"]) CHECK((year < 9 || year > 11));
  const auto& pf = summary["lines"][0]["pf"]["upper"];
  CHECK(pf["value"].get<double>() <= 3e-4 + 3 * pf["se"].get<double>());
  CHECK(summary["one_more_inspection"].is_null());
}

TEST_CASE("spend may include the repairs expected at each inspection") {
  const auto summary =
      fleet_summary("name,inspection.max_count\na,4\nb,4\nc,4\n",
                    "[budget]\nspend_per_year = 0.13\nspend_includes_repairs = true");
  double repair_spend = 0;
  for (const auto& year : summary["years"]) {
    const double repairs = year["repair_spend"]["value"];
    CHECK(year["spend"] <= 0.13);
    CHECK_THAT(double(year["spend"]), WithinAbs(0.018 * int(year["inspections"]) + repairs, 1e-12));
    CHECK((repairs == 0 || year["repair_spend"]["se"] > 0));
    repair_spend += repairs;
  }
  double repairs = 0;
  double variance = 0;
  for (const auto& line : summary["lines"]) {
    const auto& whole_mission = line["repairs"]["nominal"];
    repairs += double(whole_mission["value"]);
    variance += std::pow(double(whole_mission["se"]), 2) +
                std::pow(0.05 * double(whole_mission["value"]), 2);
  }
  CHECK_THAT(repair_spend / 0.243, WithinAbs(repairs, 3 * std::sqrt(variance)));
  CHECK(objective_of(summary) > summary["solver"]["unlimited_objective"]);
}

TEST_CASE("a line with free dates is planned at better dates than equal ones") {
  const auto summary = fleet_summary(
      "name,inspection.max_count,inspection.spacing,solver.target_cov\n"
      "equal,2,equal,0.02\nfree,2,optimised,0.02\n",
      "stagger = false");
  const auto& equal = summary["lines"][0];
  const auto& free = summary["lines"][1];
  CHECK(free["times"] != equal["times"]);
  CHECK(free["cost"]["upper"]["value"] < equal["cost"]["upper"]["value"]);
}

TEST_CASE("free dates keep their least gap when they are staggered") {
  const Scratch scratch;
  const auto deck =
      write_fleet(scratch,
                  "name,inspection.max_count,inspection.spacing,inspection.least_gap\n"
                  "a,2,optimised,8\n",
                  "[budget]\nblackout_years = [16]");
  const planning::Fleet fleet = io::read_fleet(io::Deck::read(deck), 1).fleet;
  const auto options = planning::line_options(fleet, planning::perform_line_jobs_here);
  CHECK(options[0].size() > 3);
  for (const planning::LineResult& option : options[0]) {
    double before = 0;
    for (const double time : option.schedule.times)
      CHECK(time - std::exchange(before, time) > 7.999);
    CHECK(25 - before > 7.999);
  }
}

TEST_CASE("a line chooses among its techniques, within the spend allowed") {
  const Scratch scratch;
  const auto technique_within = [&](const std::string& spend) {
    const auto deck = write_fleet(scratch, "name,inspection.max_count\na,3\n",
                                  "stagger = false\n[budget]\nspend_per_year = " + spend);
    scratch.write("template.toml", scratch.read("template.toml") +
                                       "[[techniques]]\nname = 'coarse'\ncoverage = 0.5\n"
                                       "cost = 0.01\n[[techniques]]\nname = 'fine'\ncost = 0.02\n");
    const auto summary = app::run_command("fleet", deck).summary;
    const auto& line = summary["lines"][0];
    CHECK(line["candidates"] == 7);
    CHECK(summary["years"][int(line["years"][0]) - 1]["spend"] == line["inspection_price"]);
    return line["technique"];
  };
  CHECK(technique_within("0.02") == "fine");
  CHECK(technique_within("0.015") == "coarse");
}

TEST_CASE("a fleet of one line agrees with that line's plan, over all its codes") {
  const Scratch scratch;
  std::string line = file_bytes(source_file("inputs/fleet/template.toml"));
  line.replace(line.find("\"modified_b31g\""), 0, "\"shell92\", ");
  scratch.write("line.toml", line +
                                 "[solver]\ntarget_cov = 0.03\n[analysis]\nhistory = false\n"
                                 "tolerable_imprecision = false\n");
  const auto deck =
      scratch.write("fleet.toml", "[fleet]\nstagger = false\n[[lines]]\ndeck = \"line.toml\"");
  const auto fleet = app::run_command("fleet", deck).summary;
  const auto plan = app::run_command("plan", scratch / "line.toml").summary["envelope"][0];
  const auto check_agree = [](const auto& found, const auto& expected) {
    for (const char* side : {"lower", "nominal", "upper"}) {
      const double error = std::hypot(double(found[side]["se"]), double(expected[side]["se"]));
      CHECK_THAT(double(found[side]["value"]), WithinAbs(expected[side]["value"], 4 * error));
    }
  };
  const int count = fleet["lines"][0]["count"];
  CHECK(std::abs(count - plan["optimum"]["robust"].get<int>()) <= 1);
  check_agree(fleet["total_cost"], plan["schedules"][count]["cost"]);
  check_agree(fleet["cycle"]["total_cost"], plan["schedules"][4]["cost"]);
  CHECK_THAT(fleet["total_cost"]["upper"]["at"]["depth_rate"][0].get<double>(),
             WithinRel(0.1575, 1e-9));
}

TEST_CASE("a long line's bounds in parts agree with those found whole") {
  const Scratch scratch;
  std::string rows = "Depth (mm),Length (mm)\n";
  for (int i = 0; i < 120; ++i) rows += fmt::format("{},{}\n", 0.5 + 0.3 * (i % 6), 40 + i % 6);
  scratch.write("long.csv", rows);
  const auto deck =
      write_fleet(scratch,
                  "name,tally.file,variables.depth.mean,variables.length.mean,failure.models,"
                  "imprecision.levels,constraint.max_pf,constraint.max_rate\n"
                  "long,long.csv,tally,tally,\"['modified_b31g', 'shell92']\",[0.05],1,1\n",
                  "");
  planning::Study study = io::read_fleet(io::Deck::read(deck), 1).fleet.lines[0].study;
  const planning::LineTask task{planning::LineTask::Kind::afresh, {{8, 16}}, 0.05, true};
  const auto in_parts = [&] {
    planning::LineResult sum;
    const auto parts = planning::parts_of(study, task);
    CHECK(parts.size() == 8);
    for (const auto& part : parts) planning::add_part(sum, part, perform_line_task(study, part));
    return sum;
  };
  const planning::LineResult whole = perform_line_task(study, task);
  const planning::LineResult sum = in_parts();
  using planning::Bounds, planning::LineBounds;
  for (const auto quantity : {&LineBounds::cost, &LineBounds::pf, &LineBounds::repairs}) {
    for (const auto side : {&Bounds::lower, &Bounds::nominal, &Bounds::upper}) {
      const planning::Value& found = sum.bounds.at(0).*quantity.*side;
      const planning::Value& expected = whole.bounds.at(0).*quantity.*side;
      CHECK_THAT(found.value, WithinAbs(expected.value, 4 * std::hypot(found.se, expected.se)));
      CHECK(found.value > 0);
    }
  }
  CHECK(sum.upper_cost.value == sum.bounds[0].cost.upper.value);
  CHECK(sum.upper_pf == sum.bounds[0].pf.upper.value);
  CHECK(sum.repairs_by_date.size() == 2);
  CHECK(sum.admissible);

  study.limits = {0.8 * whole.upper_pf, 1};
  CHECK_FALSE(in_parts().admissible);
  study.limits = {1, whole.upper_pf / 50};
  CHECK_FALSE(in_parts().admissible);
}

TEST_CASE("a line may be a tally, named relative to the table") {
  const Scratch scratch;
  const std::string rows = "Depth (mm),Length (mm)\n3,200\n2.5,150\n";
  scratch.write("data/2024.csv", rows);
  const auto summary =
      app::run_command("fleet",
                       write_fleet(scratch,
                                   "name,tally.file,variables.depth.mean,variables.length.mean\n"
                                   "listed,data\\2024.csv,tally,tally\nsingle,,3,\n",
                                   "stagger = false"))
          .summary;
  CHECK(summary["lines"][0]["features"] == 2);
  CHECK(summary["lines"][0]["repairs"]["nominal"]["value"] >
        summary["lines"][1]["repairs"]["nominal"]["value"]);
}

TEST_CASE("a table gives the same fleet however it was saved") {
  const std::string rigid = "stagger = false\n";
  const auto clean =
      fleet_summary("name,variables.wall.mean,cost.failure\nSüd,12.7,1234.5\n", rigid);
  const auto typed = fleet_summary(
      "\xEF\xBB\xBFOur lines;;;\r\n\r\nLine;Notes;Wall (in);Cost.Failure\r\n Süd "
      ";old;0,5;1.234,5\r\n",
      rigid + "[fleet.columns]\nLine = 'name'\nNotes = 'ignore'\nWall = 'variables.wall.mean'");
  CHECK(typed.dump() == clean.dump());
  const auto with_units =
      fleet_summary("ЛИНИЯ;variables.wall.mean;cost.failure\n;[in];EUR\nSüd;0,5;1234,5\n",
                    rigid + "[fleet.columns]\n'Линия' = 'name'");
  CHECK(with_units.dump() == clean.dump());

  // The template's rate has no unit, and beside this wall it could well be in centimetres.
  auto in_cm = fleet_summary("name;variables.wall.mean, см;cost.failure\nSüd;1,27;1234,5\n", rigid);
  REQUIRE(in_cm["warnings"].size() == 1);
  CHECK_THAT(in_cm["warnings"][0].get<std::string>(), mentions("depth_rate.mean has no unit"));
  in_cm["warnings"].clear();
  CHECK(in_cm.dump() == clean.dump());
}

TEST_CASE("a workbook gives the same fleet as its CSV") {
  const auto text = [](const std::string& words) { return "<c t='str'><v>" + words + "</v></c>"; };
  const std::string rows =
      "<row>" + text("Name") + text("variables.wall.mean [in]") + text("cost.discount_rate") +
      text("blackout_years") + "</row><row>" +
      "<c><v>7</v></c><c><v>0.5</v></c><c s='1'><v>0.04</v></c><c><v>13</v></c></row>";
  const Scratch scratch;
  const auto csv = write_fleet(
      scratch, "name,variables.wall.mean,cost.discount_rate,blackout_years\n7,12.7,0.04,13\n",
      "stagger = false");
  scratch.write("lines.xlsx",
                listing_samples::zipped(listing_samples::workbook_parts(
                    {{"Cover", "<row>" + text("Our fleet") + "</row>"}, {"Lines", rows}})));
  const auto xlsx = scratch.write(
      "xlsx.toml", "[fleet]\ntable = 'lines.xlsx'\ntemplate = 'template.toml'\nstagger = false");
  CHECK(app::run_command("fleet", xlsx).summary == app::run_command("fleet", csv).summary);
}

TEST_CASE("a large impossible fleet names every line in conflict, and no other") {
  std::string table = "name,inspection.max_count,constraint.max_pf,solver.target_cov\n";
  for (int i = 0; i < 45; ++i) table += fmt::format("bound {0},1,0.05,0.1\nfree {0},1,,0.1\n", i);
  CHECK_THROWS_WITH(fleet_summary(table, "stagger = false\n[budget]\ninspections_per_year = 44"),
                    mentions("limits:\n    inspections_per_year = 44 in year 13\n  leave") &&
                        mentions("\"bound 0\" (max_pf = 0.05)") &&
                        mentions("and 5 more: \"bound 40\"") && mentions("\"bound 44\"") &&
                        !mentions("free"));
}

TEST_CASE("an impossible fleet names the lines and limits in conflict") {
  const std::string header = "name,inspection.max_count,constraint.max_pf\n";
  CHECK_THROWS_WITH(
      fleet_summary(header + "a,1,0.05\nfree,1,\nb,1,0.05\n",
                    "stagger = false\n[budget]\ninspections_per_year = 1"),
      mentions("inspections_per_year = 1 in year 13\n  leave no room for these lines:\n"
               "    \"a\" (max_pf = 0.05)\n    \"b\" (max_pf = 0.05)\nEase"));
  CHECK_THROWS_WITH(fleet_summary(header + "a,1,1e-9\n"),
                    mentions("\"a\": none of its 8 schedules meets max_pf = 1e-09"));
  CHECK_THROWS_WITH(
      fleet_summary(header + "a,1,0.05\n", "stagger = false\n[budget]\nblackout_years = [13]"),
      mentions("\"a\": every schedule that meets max_pf = 0.05 inspects in a blackout year (13)"));
}

TEST_CASE("every bad line is named before anything is computed") {
  const Scratch scratch;
  write_fleet(scratch, "name,variables.depth.cov\ngood,0.1\nfirst,-1\ngood,0.1\nlast,wide\n");
  const Finished run = run_pipebound(scratch, {"fleet", "fleet.toml", "--out", "out"});
  CHECK(run.status == 2);
  CHECK_THAT(run.err, mentions("3 of the fleet's lines are bad") &&
                          mentions("\"first\" (lines.csv, row 3)") &&
                          mentions("also the name of the line at lines.csv, row 2") &&
                          mentions("row 5, column B"));
  CHECK_FALSE(exists(scratch / "out"));
}

TEST_CASE("a bad fleet deck or table is refused with its cause") {
  const auto [table, rest, cause] =
      GENERATE(Catch::Generators::table<std::string, std::string, std::string>({
          {"name,depth\na,3\n", "", "\"depth\" is not name, deck"},
          {"name,cost.falure\na,3\n", "", "did you mean \"failure\""},
          {"name,cost.failure,cost.failure\na,3,4\n", "", "a second column"},
          {"name,cost.failure\n,3\n", "", "has no name"},
          {"name,cost.failure\na,3,4\n", "", "has no header"},
          {"name,cost.failure\na,3\nTotal,3\n", "", "sums up others"},
          {"name,cost.failure\na,3\nMittelwert,3\n", "", "sums up others"},
          {"name,cost.failure\na,3\nName,cost.failure\nb,3\n", "", "a second header"},
          {"name,variables.wall.mean\na,0.375\n", "", "row 2, column B: a wall of 0.375 mm"},
          {"name,cost.failure\na,3\nCosts of 2024\n", "", "only a name"},
          {"name,cost.failure\n", "", "no lines"},
          {"line,cost.failure\na,3\n", "", "no column is headed \"name\""},
          {"name,blackout_years\na,2031\n", "", "not a year of the mission"},
          {"name\na\n", "[budget]\nblackout_years = [26]", "no mission lasts this long"},
          {"name\na\n", "[budget]\ninspections_per_year = -1", "fleet.toml:5"},
          {"name\na\n", "[[lines]]\ndeck = 'gone.toml'", "gone.toml"},
      }));
  const Scratch scratch;
  const auto deck = write_fleet(scratch, table, rest);
  CHECK_THROWS_AS(app::run_command("fleet", deck), io::InputError);
  CHECK_THROWS_WITH(app::run_command("fleet", deck), mentions(cause));
}

TEST_CASE("a generated fleet runs, and gives the same files on 16 ranks as alone") {
  const Scratch scratch;
  REQUIRE(Process({"/usr/bin/python3", source_file("tools/make_fleet.py"), "made", "--lines", "8",
                   "--features", "250", "--level", "0", "--target-cov", "0.1"},
                  scratch.path())
              .wait()
              .status == 0);
  REQUIRE(run_pipebound(scratch, {"fleet", "made/fleet.toml", "--out", "one"}).status == 0);
  REQUIRE(run_pipebound(scratch, {"fleet", "made/fleet.toml", "--out", "many"}, 16).status == 0);
  for (const std::string file : {"summary.json", "calendar.csv", "line_costs.csv", "years.csv"}) {
    CHECK(scratch.read("one/" + file) == scratch.read("many/" + file));
  }
}

}  // namespace
}  // namespace pipebound::testing
