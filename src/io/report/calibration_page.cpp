#include <fmt/core.h>

#include <algorithm>

#include "io/report/sections.hpp"

namespace pipebound::io::report {
namespace {

/// y = `intercept` + `slope`·x, from 0 to the greatest of some values.
Series straight_line(const std::string& name, const char* colour, const std::vector<double>& x,
                     double intercept, double slope) {
  const double most = *std::max_element(x.begin(), x.end());
  return {Series::dashed, name, colour, {0, most}, {intercept, intercept + slope * most}};
}

void answer_calibration(const Field& summary, Page& page) {
  const std::vector<Field> models = summary["models"].items();
  const Field sizing = summary["sizing"];
  std::string headline;
  std::string detail;
  if (!models.empty()) {
    const Field best = *std::min_element(
        models.begin(), models.end(),
        [](const Field& a, const Field& b) { return a["cov"].number() < b["cov"].number(); });
    headline = fmt::format("The tests burst at {} times the pressure by {}, with a scatter of {}.",
                           figure(best["mean"]), model_title(best["model"].text()),
                           percent(best["cov"].number()));
    detail = fmt::format("{}A deck can include {} to carry each model's error into its bounds. ",
                         models.size() > 1 ? "That model scatters least. " : "",
                         summary["burst_tests"]["fragment"].text());
    page.key_figure("Burst tests", figure(best["count"]));
  }
  if (sizing) {
    const double bias = sizing["bias"].number();
    headline +=
        fmt::format("{}The tool reads {}% of wall too {} on average, with a scatter of {}%.",
                    headline.empty() ? "" : " ", figure(std::abs(bias)),
                    bias < 0 ? "shallow" : "deep", figure(sizing["sd"]));
    detail += tolerance_verdict(sizing);
    page.key_figure("Digs", figure(sizing["count"]));
  }
  page.answer(headline, detail,
              sizing["tolerance"]["verdict"].text() == "rejected" ? Page::alarming : Page::plain);
  page.rests_on("Intervals", percent(summary["confidence"].number()) +
                                 " confidence. They take the measurements as independent, and as "
                                 "typical of the pipeline.");
}

void show_model_errors(const Field& summary, Page& page) {
  const Field tests = summary["burst_tests"];
  page.rests_on(
      "Model error",
      "It is the measured burst pressure over the predicted one, with each test's own strengths. A "
      "lognormal distribution fitted to it says little about errors beyond those that were seen.");
  state_listing(tests["table"], page);
  page.section("Model error");
  page.show(grid_with_headings("Measured over predicted burst pressure",
                               model_error_rows(summary, Naming::title)));
  const std::vector<double> measured = tests["burst_pressure"].numbers();
  const Axis error_axis{"Measured over predicted", Axis::from_zero};
  Chart by_depth{"Error against depth", {"Depth (% of wall)"}, error_axis};
  Chart by_length{"Error against length", {"Length over √(D·w)", Axis::log}, error_axis};
  for (const Field& error : summary["models"].items()) {
    const std::string title = model_title(error["model"].text());
    const std::vector<double> predicted = error["predicted"].numbers();
    page.show(
        Chart{"Measured against predicted: " + title,
              {"Predicted (MPa)", Axis::from_zero},
              {"Measured (MPa)", Axis::from_zero},
              {straight_line("equal", colour::grey, predicted, 0, 1),
               straight_line("mean error", colour::orange, predicted, 0, error["mean"].number()),
               {Series::dots, "tests", colour::blue, predicted, measured}},
              counted(error["overpredicted"].number(), "test") + " burst below the prediction."});
    const char* const colour = colour::nth(by_depth.series.size());
    by_depth.add({Series::dots, title, colour, scaled(tests["relative_depth"].numbers(), 100),
                  error["errors"].numbers()});
    by_length.add({Series::dots, title, colour, tests["relative_length"].numbers(),
                   error["errors"].numbers()});
  }
  page.show(by_depth);
  page.show(by_length);
}

void show_sizing(const Field& sizing, Page& page) {
  page.rests_on(
      "Sizing",
      fmt::format("The depths in the ditch have an error of their own, with an sd of {}% of wall. "
                  "It is taken out of the tool's slope and scatter.",
                  figure(sizing["field_sd"])));
  state_listing(sizing["table"], page);
  page.section("Sizing");
  page.show(grid_with_headings("The tool against the true depth", sizing_rows(sizing)));
  const std::vector<double> field = sizing["field_depth"].numbers();
  Chart chart{"Unity plot",
              {"Depth in the ditch (% of wall)", Axis::from_zero},
              {"Depth by the tool (% of wall)", Axis::from_zero},
              {straight_line("equal", colour::grey, field, 0, 1)}};
  if (const Field tolerance = sizing["tolerance"]["combined_tolerance"]) {
    chart.add(straight_line("tolerance, with the field's error", colour::red, field,
                            tolerance.number(), 1));
    chart.add(straight_line("", colour::red, field, -tolerance.number(), 1));
  }
  chart.add(straight_line("fitted", colour::orange, field, sizing["intercept"].number(),
                          sizing["slope"].number()));
  chart.add({Series::dots, "digs", colour::blue, field, sizing["tool_depth"].numbers()});
  chart.note = "Below the line of equal depths, the tool made a defect look milder than it was.";
  chart.wide = true;
  page.show(chart);
}

}  // namespace

void write_calibration(const Field& summary, Page& page) {
  answer_calibration(summary, page);
  if (summary["burst_tests"]) show_model_errors(summary, page);
  if (summary["sizing"]) show_sizing(summary["sizing"], page);
}

}  // namespace pipebound::io::report
