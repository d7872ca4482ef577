// The risk of each defect of a listing.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "io/report/study.hpp"

namespace pipebound::io::report {
namespace {

Chart depth_histogram(const std::vector<double>& depths) {
  Chart chart{"Depths in the listing", {"Depth (mm)"}, {"Defects", Axis::counts}};
  Extent extent;
  for (const double depth : depths) extent.take(depth);
  if (!(extent.most > 0)) return chart;
  const double width = extent.most > 100 ? extent.most / 50 : (extent.most > 8 ? 0.5 : 0.25);
  Series bars{Series::bars};
  bars.y.resize(static_cast<std::size_t>(extent.most / width) + 1);
  for (const double depth : depths) {
    if (depth >= 0) ++bars.y[static_cast<std::size_t>(depth / width)];
  }
  while (bars.x.size() < bars.y.size())
    bars.x.push_back((static_cast<double>(bars.x.size()) + 0.5) * width);
  chart.add(bars);
  return chart;
}

/// The sampling aims at the line's totals, so it may say little about a defect that adds little.
std::string rough_defects_note(const Field& by_feature) {
  const std::vector<double> pf = by_feature["pf"].numbers();
  const std::vector<double> se = by_feature["se"].numbers();
  double rough = 0;
  for (std::size_t i = 0; i < std::min(pf.size(), se.size()); ++i)
    rough += se[i] > 0.3 * pf[i] || pf[i] == 0 ? 1 : 0;
  if (rough == 0) return "";
  return fmt::format(
      " The target error applies to the line's totals: the estimate is 0, or has an error above "
      "30%, for {}.",
      counted(rough, "defect"));
}

void show_riskiest(const Field& features, const Field& study_case, Page& page) {
  const std::vector<double> pf = study_case["by_feature"]["pf"].numbers();
  std::vector<std::size_t> order(pf.size());
  std::iota(order.begin(), order.end(), 0);
  const auto shown = std::min<std::ptrdiff_t>(10, std::ssize(order));
  std::partial_sort(order.begin(), order.begin() + shown, order.end(),
                    [&](std::size_t a, std::size_t b) { return pf[a] > pf[b]; });
  order.resize(shown);
  Grid grid{"The defects most at risk, by " + model_title(study_case["model"].text()),
            {"Row", "Distance (m)", "Depth (mm)", "Length (mm)", "Nominal Pf", "Standard error"}};
  for (const std::size_t i : order) {
    grid.add({features["row"].item(i).text(), fixed(features["distance"].item(i).number(), 2),
              figure(features["depth"].item(i)), figure(features["length"].item(i)), figure(pf[i]),
              figure(study_case["by_feature"]["se"].item(i))});
  }
  grid.note = "All defects are in features.csv.";
  page.show(grid);
}

}  // namespace

void show_line(const Field& summary, const std::string& when, Page& page) {
  const Field features = summary["features"];
  if (!features) return;
  page.section("Risk along the line");
  const bool placed = static_cast<bool>(features["distance"].item(0));
  const std::vector<double> places =
      placed ? scaled(features["distance"].numbers(), 1e-3) : features["row"].numbers();
  Chart along{"Each defect's nominal probability of failure " + when,
              {placed ? "Distance (km)" : "Row of the listing"},
              pf_axis(summary, true)};
  along.wide = true;
  along.note = "Defects below the foot of the axis are not drawn.";
  Chart by_depth{"The same against depth", {"Depth (mm)", Axis::from_zero}, along.y};
  const std::vector<double> depths = features["depth"].numbers();
  Field worst;
  double worst_sum = -1;
  for (const ModelCases& cases : by_model(summary["cases"])) {
    const std::vector<double> pf = cases.widest()["by_feature"]["pf"].numbers();
    if (pf.empty()) continue;
    Series dots{Series::dots, model_title(cases.model), colour::nth(along.series.size()), places,
                pf};
    along.add(dots);
    dots.x = depths;
    if (features["depth"].item(0)) by_depth.add(dots);
    if (const double sum = std::accumulate(pf.begin(), pf.end(), 0.0); sum > worst_sum) {
      worst_sum = sum;
      worst = cases.widest();
    }
  }
  along.note += rough_defects_note(worst["by_feature"]);
  page.show(along);
  page.show(by_depth);
  page.show(depth_histogram(depths));
  show_riskiest(features, worst, page);
}

}  // namespace pipebound::io::report
