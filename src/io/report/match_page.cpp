#include <fmt/core.h>

#include <algorithm>

#include "io/report/sections.hpp"
#include "io/wording/matching.hpp"

namespace pipebound::io::report {
namespace {

void answer_match(const Field& summary, Page& page) {
  const Field growth = summary["growth"];
  const Field last = summary["comparisons"].last();
  const Advice advice = matched_growth(summary);
  page.answer(advice.action, advice.explanation(),
              growth["status"].text() == "estimated" ? Page::plain : Page::alarming);
  page.key_figure("Defects matched in " + last["later"].text(),
                  figure(last["later_fates"]["matched"]),
                  fixed(100 * last["false_share"].number(), 1) + "% are likely false");
  for (const Field& run : summary["runs"].items()) state_listing(run["tally"], page);
  if (!growth["mean_rate"]) return;
  page.key_figure("New defects a year", figure(growth["new_defects"]),
                  interval_of(growth, "new_defects"));
  page.key_figure("Fast joints", std::to_string(growth["fast_joints"].size()),
                  "of " + figure(growth["joints_tested"]) + " tested");
  page.rests_on(
      "Method",
      "Each defect grows at one steady rate. Joints' rates spread about the line's, and defects' "
      "rates about their joint's, so a defect's own readings count only as far as they stand out "
      "from the tools' scatter.");
  page.rests_on("Bias", fmt::format("A tool whose sizing has no intercept in the deck may read up "
                                    "to {}% of wall too deep or too "
                                    "shallow. Matched manufacturing anomalies narrow that, and the "
                                    "rest widens the rate's interval.",
                                    figure(growth["unknown_bias"])));
}

Chart odometer_chart(const Field& summary) {
  Chart chart{"Odometer drift",
              {"Distance in the later run (km)"},
              {"Later minus earlier (m)", Axis::from_zero}};
  for (const Field& pair : summary["comparisons"].items()) {
    const Field odometer = pair["plots"]["odometer"];
    chart.add({Series::line, pair["earlier"].text() + " to " + pair["later"].text(),
               colour::nth(chart.series.size()), scaled(odometer["distance"].numbers(), 1e-3),
               odometer["drift"].numbers()});
  }
  chart.note =
      "It is counted from the first weld that both runs have. A step is pipe of another length.";
  chart.wide = true;
  return chart;
}

void add_place(const Field& place, Series& series) {
  series.x.push_back(place.item(0).number());
  series.y.push_back(place.item(1).number());
}

Chart unrolled_joint_chart(const Field& pair) {
  const Field joint = pair["plots"]["joint"];
  Series earlier{Series::rings, pair["earlier"].text(), colour::orange};
  Series later{Series::dots, pair["later"].text(), colour::blue};
  Series links{Series::dashed, "matched", colour::grey};
  for (const Field& place : joint["earlier"].items()) add_place(place, earlier);
  for (const Field& place : joint["later"].items()) add_place(place, later);
  for (const Field& link : joint["links"].items()) {
    constexpr double half_way_round = 6;  // A link across 12 o'clock would cross the whole plot.
    if (std::abs(link.item(0).item(1).number() - link.item(1).item(1).number()) > half_way_round)
      continue;
    for (const Field& place : {link.item(0), link.item(1), Field()}) add_place(place, links);
  }
  return {fmt::format("The joint at {} m, unrolled", fixed(joint["distance"].number(), 1)),
          {"From the upstream weld (m)", Axis::from_zero},
          {"Clock position (hours)", Axis::counts},
          {links, earlier, later},
          "This joint has the most matches. The earlier run is moved onto the later run's odometer "
          "and clock."};
}

Chart depth_against_depth_chart(const Field& pair) {
  Chart chart{"Depth against depth",
              {pair["earlier"].text() + " (% of wall)", Axis::from_zero},
              {pair["later"].text() + " (% of wall)", Axis::from_zero}};
  double deepest = 0;
  for (const char* kind : {"corrosion", "manufacturing"}) {
    const Field depths = pair["plots"]["depths"][kind];
    const Series dots{Series::dots, kind, colour::nth(chart.series.size()),
                      depths.item(0).numbers(), depths.item(1).numbers()};
    if (dots.x.empty()) continue;
    deepest = std::max(deepest, *std::max_element(dots.x.begin(), dots.x.end()));
    chart.add(dots);
  }
  if (deepest > 0)
    chart.add({Series::dashed, "no change", colour::grey, {0, deepest}, {0, deepest}});
  return chart;
}

Chart joint_rates_chart(const Field& growth, const std::vector<ResultTable>& tables) {
  Series joints{Series::dots, "joints", colour::blue};
  const auto table = std::find_if(tables.begin(), tables.end(),
                                  [](const ResultTable& one) { return one.name == "joints"; });
  if (table != tables.end()) {
    joints.x = scaled(column_of(*table, "distance"), 1e-3);
    joints.y = column_of(*table, "rate");
  }
  const std::vector<Field> fast = growth["fast_joints"].items();
  Chart chart{"Rates along the line",
              {"Distance (km)"},
              {"Mean rate (% of wall a year)", Axis::from_zero},
              {joints}};
  if (!fast.empty())
    chart.add({Series::rings, "significantly fast", colour::red,
               scaled(numbers_at(fast, "distance"), 1e-3), numbers_at(fast, "rate")});
  chart.add({Series::levels, "the line's", colour::orange, {}, {growth["mean_rate"].number()}});
  chart.wide = true;
  return chart;
}

}  // namespace

void write_match(const Field& summary, const std::vector<ResultTable>& tables, Page& page) {
  answer_match(summary, page);
  if (const Field growth = summary["growth"]; growth["mean_rate"]) {
    page.section("Growth");
    page.show(joint_rates_chart(growth, tables));
    page.show(
        grid_with_headings("The fastest of the joints that grow significantly faster than the line",
                           fast_joint_rows(growth)));
  }
  if (const Field test = summary["back_test"]) {
    page.section("Back-test: " + test["run"].text() + " forecast from the earlier runs");
    Grid errors = grid_with_headings("Root-mean-square error of the forecast, in % of wall",
                                     back_test_rows(test));
    errors.note = deep_features_text(test);
    page.show(errors);
    page.show(grid_with_headings("The deepest of the features that nothing foretold",
                                 unforetold_rows(test)));
  }
  page.section("Alignment and matching");
  page.show(grid_with_headings("Each run against the one before", run_pair_rows(summary)));
  page.show(grid_with_headings("Stretches that cannot be compared", stretch_rows(summary)));
  page.show(odometer_chart(summary));
  for (const Field& pair : summary["comparisons"].items()) {
    page.show(unrolled_joint_chart(pair));
    page.show(depth_against_depth_chart(pair));
  }
}

}  // namespace pipebound::io::report
