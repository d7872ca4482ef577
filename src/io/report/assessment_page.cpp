#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "io/report/dig_sections.hpp"

namespace pipebound::io::report {
namespace {

Extent extent_of(const std::vector<double>& values) {
  Extent extent;
  for (const double value : values) extent.take(value);
  return extent;
}

bool has_any(const std::vector<double>& values) { return extent_of(values).most > -HUGE_VAL; }

void answer_assessment(const Field& summary, Page& page) {
  const Field counts = summary["status_counts"];
  const double all = summary["defects"].number();
  const double due = all - counts["acceptable"].number();
  const Field first = summary["dig_list"].item(0);
  std::string headline = fmt::format("Dig {} of the {} defects {}.", figure(due), figure(all),
                                     summary["rules"] ? "now, or by their due dates" : "now");
  if (due == 0)
    headline = fmt::format("None of the {} defects is due for repair now.", figure(all));
  if (all == 1)
    headline = due == 0 ? "The defect is not due for repair now." : "Dig the defect now.";
  std::string detail = first["row"] ? "The most urgent is row " + first["row"].text() : "It is";
  if (first["distance"]) detail += ", at " + fixed(first["distance"].number(), 1) + " m";
  detail += fmt::format("{} {} of the wall deep", first["row"] ? ":" : "",
                        percent(first["relative_depth"].number()));
  if (first["erf"])
    detail += ", with an estimated repair factor (ERF) of " + fixed(first["erf"].number(), 3);
  detail += ".";
  if (due == 0 && first["years_to_repair"]) {
    detail += fmt::format(" At the mean growth rate it falls due in {} years.",
                          figure(first["years_to_repair"]));
  }
  const Field tally = summary["tally"];
  const auto others =
      static_cast<double>(tally["outside_codes"].size() + tally["past_criterion"].size());
  if (others > 0)
    headline += fmt::format(" Assess {} of the listing by other means.", counted(others, "row"));
  page.answer(headline, detail, due > 0 || others > 0 ? Page::alarming : Page::plain);
  page.key_figure("Failed", figure(counts["failed"]), "at the stated means");
  if (counts["outside_codes"].number() > 0) {
    page.key_figure("With a crack, gouge or dent", figure(counts["outside_codes"]));
  }
  page.key_figure("Too deep for a code", figure(counts["outside_range"]));
  page.key_figure("Past the repair criterion", figure(counts["repair_now"]));
  page.key_figure("Acceptable", figure(counts["acceptable"]));
}

void state_assessment(const Field& summary, Page& page) {
  page.rests_on(
      "Method",
      "Each defect is taken at its stated means, with no sampling and no bias. With several "
      "codes the worst counts. About half of all defects grow faster than the mean, so the "
      "years give an order and no margin of safety.");
  const Field repair = summary["repair"];
  std::vector<std::string> criteria;
  if (repair["max_depth"])
    criteria.push_back("a depth of " + percent(repair["max_depth"].number()) + " of wall");
  if (repair["safety_factor"].number() > 0)
    criteria.push_back("a failure pressure of " + figure(repair["safety_factor"]) + " × MAOP");
  std::string factors;
  for (const Field& code : summary["models"].items()) {
    if (!(code["modelling_factor"].number() < 1)) continue;
    factors +=
        fmt::format(" For {}, that pressure is first multiplied by a modelling factor of {}.",
                    model_title(code["model"].text()), figure(code["modelling_factor"]));
  }
  page.rests_on(
      "Criteria",
      fmt::format("ERF is MAOP × {} over the failure pressure.{}{}",
                  figure(summary["safety_factor"]), factors,
                  criteria.empty() ? "" : " Repair is due at " + listed(criteria, "or") + "."));
  state_failure_models(
      each(summary["models"].items(), [](const Field& code) { return code["model"].text(); }),
      page);
  if (const Field dnv = summary["dnv"]) {
    page.rests_on(
        "Partial factors",
        fmt::format(
            "{}{}: safety class {}, {} sizing with sd {}; γm {}, γd {}, εd {}. The lowest "
            "pressure is {} MPa, and interaction governs {}. These do not change the dig list.",
            dnv["edition"].text(),
            dnv["factors_from_deck"].is_true() ? ", as changed by the deck" : "",
            dnv["safety_class"].text(), dnv["sizing"].text(), figure(dnv["sizing_sd"]),
            figure(dnv["gamma_m"]), figure(dnv["gamma_d"]), figure(dnv["epsilon_d"]),
            figure(dnv["lowest_pressure"]), counted(dnv["interacting"].number(), "defect")));
  }
  if (const Field area = summary["effective_area"])
    page.rests_on("Effective area", effective_area_bases(area));
  state_listing(summary["tally"], page);
  state_listing(summary["profile_table"], page);
}

Grid dig_grid(const Field& summary) {
  constexpr std::size_t most = 20;
  const Field digs = summary["dig_list"];
  Grid grid{"The most urgent defects",
            {"Rank", "Row", "Distance (m)", "Depth (% of wall)", "Length (mm)", "ERF",
             "Years to repair", "Years to failure", "Status"}};
  const bool has_ids = digs.item(0)["id"].is_text();
  if (has_ids) grid.headings.insert(grid.headings.begin() + 1, "ID");
  for (std::size_t i = 0; i < std::min(digs.size(), most); ++i) {
    const Field dig = digs.item(i);
    std::string status = dig["status"].text();
    std::replace(status.begin(), status.end(), '_', ' ');
    std::vector<std::string> cells{dig["rank"].text(),
                                   dig["row"].text(),
                                   fixed(dig["distance"].number(), 2),
                                   fixed(100 * dig["relative_depth"].number(), 1),
                                   fixed(dig["length"].number(), 0),
                                   fixed(dig["erf"].number(), 3),
                                   fixed(dig["years_to_repair"].number(), 1),
                                   fixed(dig["years_to_failure"].number(), 1),
                                   status};
    if (has_ids) cells.insert(cells.begin() + 1, dig["id"].text());
    grid.add(cells, status != "acceptable");
  }
  grid.note = "The whole dig list is in dig_list.csv, and every defect in assessment.csv.";
  return grid;
}

Chart pressure_chart(const std::string& title) {
  Chart chart{title, {"Depth over wall, d/w", Axis::from_zero}, {"Failure pressure (MPa)"}};
  chart.wide = true;
  return chart;
}

Chart deepening_chart(const Field& summary) {
  const Field defect = summary["dig_list"].item(0);
  Chart chart = pressure_chart("Failure pressure against depth, by code");
  chart.note = fmt::format("For {}, {} mm long. Each curve ends where its code stops applying.",
                           defect["row"] ? "the most urgent defect" : "the defect",
                           figure(defect["length"]));
  std::size_t index = 0;
  for (const Field& code : summary["models"].items()) {
    Series curve{Series::line, model_title(code["model"].text()), colour::nth(index++)};
    curve.y = code["pressure_by_percent_depth"].numbers();
    while (curve.x.size() < curve.y.size())
      curve.x.push_back(static_cast<double>(curve.x.size()) / 100);
    if (!curve.y.empty()) chart.add(curve);
  }
  chart.add({Series::events, "its depth now", colour::ink, {defect["relative_depth"].number()}});
  chart.add_limit("MAOP", defect["maop"].number(), " MPa");
  return chart;
}

Chart listed_pressures_chart(const Field& summary, const ResultTable& table) {
  Chart chart = pressure_chart("Every defect's failure pressure");
  const std::vector<double> depths = column_of(table, "relative_depth");
  std::size_t index = 0;
  for (const Field& code : summary["models"].items()) {
    const std::string model = code["model"].text();
    const Series dots{Series::dots, model_title(model), colour::nth(index++), depths,
                      column_of(table, "failure_pressure_" + model)};
    if (has_any(dots.y)) chart.add(dots);
  }
  const Extent maop = extent_of(column_of(table, "maop"));
  chart.add_limit(maop.least == maop.most ? "MAOP" : "highest MAOP", maop.most, " MPa");
  return chart;
}

Chart profile_chart(const Field& profile) {
  const double from = profile["stretch_from"].number();
  const double to = profile["stretch_to"].number();
  const double mean = profile["stretch_mean_depth"].number();
  Chart chart{"Depth profile",
              {"Position (mm)"},
              {"Depth (mm)", Axis::from_zero},
              {{Series::band,
                "governing stretch, at its mean depth",
                colour::orange,
                {from, to},
                {0, 0},
                {mean, mean}},
               {Series::line, "measured", colour::blue, profile["positions"].numbers(),
                profile["depths"].numbers()}},
              governing_stretch(profile)};
  chart.add_limit("wall", profile["wall"].number(), " mm");
  return chart;
}

Grid codes_grid(const Field& summary) {
  Grid grid{"By code",
            {"Code", "Lowest failure pressure (MPa)", "Highest ERF", "Defects with ERF above 1",
             "Too deep for the code"}};
  for (const Field& code : summary["models"].items()) {
    grid.add({model_title(code["model"].text()), fixed(code["lowest_failure_pressure"].number(), 2),
              fixed(code["highest_erf"].number(), 3), figure(code["erf_above_1"]),
              figure(code["outside_range"])});
  }
  return grid;
}

void show_defects(const Field& summary, const ResultTable& table, Page& page) {
  if (table.rows.size() < 2) return;
  page.section("Along the line");
  const std::vector<double> distances = scaled(column_of(table, "distance"), 1e-3);
  const bool placed = has_any(distances);
  const std::vector<double> places = placed ? distances : column_of(table, "row");
  const std::vector<double> ranks = column_of(table, "rank");
  const double due = summary["defects"].number() - summary["status_counts"]["acceptable"].number();
  const auto along = [&](const char* title, const Axis& y, const std::vector<double>& values) {
    Chart chart{title, {placed ? "Distance (km)" : "Row of the listing"}, y};
    chart.wide = true;
    std::vector<Series> groups{{Series::dots, "acceptable"}, {Series::dots, "to dig", colour::red}};
    for (std::size_t i = 0; i < values.size(); ++i) {
      Series& group = groups[ranks[i] <= due ? 1 : 0];
      group.x.push_back(places[i]);
      group.y.push_back(values[i]);
    }
    for (Series& group : groups) {
      if (has_any(group.y)) chart.add(std::move(group));
    }
    return chart;
  };
  // A defect that is nearly through has an ERF without bound, which would flatten the rest.
  constexpr double greatest_erf = 3;
  std::vector<double> erfs = column_of(table, "erf");
  const bool is_capped = extent_of(erfs).most > greatest_erf;
  for (double& value : erfs) value = std::min(value, greatest_erf);
  Chart erf = along("Estimated repair factor, by the worst code", {"ERF"}, erfs);
  if (is_capped) erf.note = "Values above 3 are drawn at 3.";
  erf.add_limit("ERF", 1);
  page.show(erf);
  Chart depth = along("Depth", {"Depth (% of wall)", Axis::from_zero},
                      scaled(column_of(table, "relative_depth"), 100));
  depth.add_limit("repair at", 100 * summary["repair"]["max_depth"].number(), "%");
  page.show(depth);

  Series bars{Series::bars};
  bars.y = summary["plot"]["count_by_percent_depth"].numbers();
  bars.x.resize(bars.y.size());
  std::iota(bars.x.begin(), bars.x.end(), 0);
  page.show(Chart{
      "Distribution of depth", {"Depth (% of wall)"}, {"Defects", Axis::counts}, {bars}, "", true});
}

}  // namespace

void write_assessment(const Field& summary, const std::vector<ResultTable>& tables, Page& page) {
  answer_assessment(summary, page);
  state_assessment(summary, page);
  page.section("Dig list");
  page.show(dig_grid(summary));
  page.section("The most urgent profiles");
  for (const Field& profile : summary["effective_area"]["profiles"].items())
    page.show(profile_chart(profile));
  show_rules(summary, page);
  for (const ResultTable& table : tables) {
    if (table.name != "assessment") continue;
    page.section("Failure pressure");
    page.show(deepening_chart(summary));
    if (table.rows.size() > 1) page.show(listed_pressures_chart(summary, table));
    page.show(codes_grid(summary));
    show_defects(summary, table, page);
  }
}

}  // namespace pipebound::io::report
