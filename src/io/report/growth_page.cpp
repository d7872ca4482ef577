#include <fmt/core.h>

#include "io/report/sections.hpp"

namespace pipebound::io::report {
namespace {

const Axis depth_axis{"Depth (% of wall)"};

void answer_growth(const Field& summary, Page& page) {
  const Field growth = summary["growth"];
  const Field last = summary["runs"].last();
  const std::string confidence = percent(growth["confidence"].number());
  if (growth["mean_rate"]) {
    page.answer(
        fmt::format("Defects deepen by {}% of the wall a year on average.",
                    figure(growth["mean_rate"])),
        fmt::format("The {} confidence interval is {}.{}", confidence,
                    interval_of(growth, "mean_rate"),
                    growth["fragment"] ? " A plan can include " + growth["fragment"].text() +
                                             " to carry this doubt into its bounds."
                                       : ""));
  } else {
    std::string reasons;
    for (const Field& reason : growth["reasons"].items())
      reasons += " Reason: " + reason.text() + ".";
    page.answer("These runs give no growth rate.",
                "Each run's true defects are still estimated below." + reasons,
                summary["runs"].size() > 1 ? Page::alarming : Page::plain);
  }
  if (growth["depth_rate"]) {
    page.key_figure("Mean rate", figure(growth["depth_rate"]) + " mm a year",
                    interval_of(growth, "depth_rate"));
  }
  page.key_figure("True defects in " + last["name"].text(),
                  figure(last["actual"]["count_above_threshold"]),
                  interval_of(last["actual"], "count_above_threshold"));
  page.key_figure("Likely deepest in " + last["name"].text(),
                  figure(last["actual"]["most_probable_largest"]) + "% of wall",
                  interval_of(last["actual"], "most_probable_largest"));
  page.rests_on(
      "Method",
      fmt::format("The {} method, which compares whole runs and matches no single defects. "
                  "Growth is taken to be a gamma process, alike along the line.",
                  growth["method"].text()));
  page.rests_on(
      "Intervals",
      confidence + (growth["tools_are_exact"] && !growth["tools_are_exact"].is_true()
                        ? " confidence, widened to cover the intervals of the tools' figures."
                        : " confidence. They take the tools' figures for detection, sizing "
                          "and false calls as exact."));
  for (const Field& run : summary["runs"].items()) state_listing(run["tally"], page);
}

Chart fit_chart(const Field& run) {
  const Field histogram = run["reported"]["histogram"];
  std::vector<double> middles = histogram["lower_edges"].numbers();
  const double half = middles.size() > 1 ? 0.5 * (middles[1] - middles[0]) : 0;
  for (double& depth : middles) depth += half;
  return {"Reported depths: " + run["name"].text(),
          depth_axis,
          {"Indications", Axis::from_zero},
          {{Series::bars, "reported", colour::blue, middles, histogram["observed"].numbers()},
           {Series::line, "expected from the fit", colour::orange, middles,
            histogram["expected"].numbers()}}};
}

Chart deeper_chart(const Field& summary) {
  Chart chart{
      "True defects deeper than a given depth", depth_axis, {"Expected defects", Axis::log, 0.01}};
  chart.wide = true;
  const auto add = [&](Series::Kind kind, const std::string& name, const Field& population) {
    chart.add({kind, name, colour::nth(chart.series.size()), summary["depths"].numbers(),
               population["count_deeper"].numbers()});
  };
  for (const Field& run : summary["runs"].items())
    add(Series::line, run["name"].text(), run["actual"]);
  for (const Field& forecast : summary["forecasts"].items())
    add(Series::dashed, counted(forecast["years"].number(), "year") + " on", forecast);
  chart.add({Series::events,
             "critical depth",
             colour::red,
             {summary["growth"]["critical_depth"].number()}});
  return chart;
}

Chart density_chart(const Field& summary) {
  const double from = summary["along_line"]["from"].number() / 1000;
  const double to = summary["along_line"]["to"].number() / 1000;
  Chart chart{"Reported features along the line",
              {"Distance (km)"},
              {"Features in each hundredth", Axis::counts}};
  chart.wide = true;
  for (const Field& run : summary["runs"].items()) {
    Series line{Series::line, run["name"].text(), colour::nth(chart.series.size())};
    line.y = run["reported"]["count_along_line"].numbers();
    const double step = (to - from) / static_cast<double>(line.y.size());
    for (std::size_t i = 0; i < line.y.size(); ++i)
      line.x.push_back(from + (static_cast<double>(i) + 0.5) * step);
    if (!line.y.empty()) chart.add(line);
  }
  return chart;
}

}  // namespace

void write_growth(const Field& summary, Page& page) {
  answer_growth(summary, page);
  page.section("Depth distributions");
  page.show(deeper_chart(summary));
  Grid runs{"Defects above each run's threshold",
            {"Run", "Reported", "False calls", "True count", "True mean (% of wall)",
             "Likely deepest (% of wall)"}};
  for (const Field& run : summary["runs"].items()) {
    const Field actual = run["actual"];
    runs.add({run["name"].text(), figure(run["reported"]["count"]),
              fixed(run["reported"]["false_calls"].number(), 0),
              fitted_text(actual, "count_above_threshold"), fitted_text(actual, "mean"),
              fitted_text(actual, "most_probable_largest")});
  }
  page.show(runs);
  const std::string critical = figure(summary["growth"]["critical_depth"]);
  Grid forecasts{"Forecast, with no repairs",
                 {"Years on", "Mean depth (% of wall)", "Defects past " + critical + "%",
                  "Likely deepest (% of wall)"}};
  for (const Field& forecast : summary["forecasts"].items()) {
    forecasts.add({figure(forecast["years"]), figure(forecast["mean"]),
                   fitted_text(forecast, "count_past_critical"),
                   fitted_text(forecast, "most_probable_largest")});
  }
  page.show(forecasts);
  page.section("What the runs reported");
  for (const Field& run : summary["runs"].items()) page.show(fit_chart(run));
  page.show(density_chart(summary));
}

}  // namespace pipebound::io::report
