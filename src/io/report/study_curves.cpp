
#include <algorithm>

#include "io/report/study.hpp"

namespace pipebound::io::report {
namespace {

bool draw_band(const BoundsCurve& curve, const std::string& name, const char* colour, double shade,
               Chart& chart) {
  const bool has_width = std::any_of(
      curve.bounds.begin(), curve.bounds.end(),
      [](const Field& bounds) { return side_of(bounds, "upper") > side_of(bounds, "lower"); });
  if (has_width)
    chart.add(
        {Series::band, name, colour, curve.x, curve.side("lower"), curve.side("upper"), shade});
  return has_width;
}

void mark_missed(const BoundsCurve& curve, Chart& chart) {
  Series missed{Series::crosses, "missed its target error", colour::red};
  for (std::size_t i = 0; i < curve.x.size(); ++i) {
    for (const char* side : {"lower", "nominal", "upper"}) {
      if (curve.bounds[i][side]["status"].text() != "missed") continue;
      missed.x.push_back(curve.x[i]);
      missed.y.push_back(side_of(curve.bounds[i], side));
    }
  }
  if (!missed.x.empty()) chart.add(missed);
}

/// " (mm)" and the like, for a bare number under a key of a deck; "" if it has no unit.
std::string unit_of_key(std::string_view key) {
  for (const std::string_view parameter : {".mean", ".sd", ".lower", ".upper"}) {
    if (key.ends_with(parameter)) key.remove_suffix(parameter.size());
  }
  if (key.starts_with("cost.") && key != "cost.discount_rate") return " (deck's currency)";
  const std::vector<std::pair<const char*, std::vector<std::string_view>>> units{
      {" (mm)", {"depth", "length", "wall", "diameter", "depth_sd", "length_sd"}},
      {" (MPa)", {"pressure", "maop", "yield_strength", "tensile_strength"}},
      {" (mm a year)", {"depth_rate", "length_rate"}},
      {" (years)", {"years", "time", "least_gap"}},
      {" (K)", {"temperature"}}};
  for (const auto& [unit, names] : units) {
    if (std::count(names.begin(), names.end(), key.substr(key.rfind('.') + 1)) > 0) return unit;
  }
  return "";
}

}  // namespace

std::vector<ModelCases> by_model(const Field& cases) {
  std::vector<ModelCases> models;
  for (const Field& study_case : cases.items()) {
    const std::string model = study_case["model"].text();
    if (models.empty() || models.back().model != model) models.push_back({model, {}});
    models.back().levels.push_back(study_case);
  }
  for (ModelCases& model : models) {
    std::stable_sort(model.levels.begin(), model.levels.end(), [](const Field& a, const Field& b) {
      return a["imprecision"].number() < b["imprecision"].number();
    });
  }
  return models;
}

ModelCases cases_of(const Field& study, const std::string& model) {
  const auto models =
      by_model(study[model == "envelope" && study["envelope"] ? "envelope" : "cases"]);
  for (const ModelCases& cases : models) {
    if (cases.model == model) return cases;
  }
  return models.empty() ? ModelCases{model, {Field()}} : models.front();
}

double side_of(const Field& bounds, const char* side) { return bounds[side]["value"].number(); }

std::vector<double> BoundsCurve::side(const char* which) const {
  return each(bounds, [&](const Field& found) { return side_of(found, which); });
}

void BoundsCurve::add(double at, const Field& found) {
  x.push_back(at);
  bounds.push_back(found);
}

BoundsCurve curve_of(const std::vector<Field>& items, const char* x_key, const char* key) {
  return {numbers_at(items, x_key), each(items, [&](const Field& item) { return item[key]; })};
}

void draw_bounds(const BoundsCurve& curve, const std::string& name, const char* colour,
                 Chart& chart, Series::Kind line) {
  if (curve.x.empty()) return;
  draw_band(curve, "", colour, 0.16, chart);
  chart.add({line, name, colour, curve.x, curve.side("nominal")});
  mark_missed(curve, chart);
}

void draw_levels(const ModelCases& cases,
                 const std::function<BoundsCurve(const Field&)>& curve_of_case, Chart& chart) {
  const std::vector<BoundsCurve> curves = each(cases.levels, curve_of_case);
  const double darker = 0.3 / static_cast<double>(curves.size());
  double shade = 0.14;
  for (std::size_t i = curves.size(); i-- > 0;) {
    const double level = cases.levels[i]["imprecision"].number();
    const std::string name =
        level > 0 || curves.size() > 1 ? "bounds at " + percent(level) : "bounds";
    if (draw_band(curves[i], name, colour::blue, shade, chart)) shade += darker;
  }
  chart.add({Series::line, "nominal", colour::blue, curves[0].x, curves[0].side("nominal")});
  for (const BoundsCurve& curve : curves) mark_missed(curve, chart);
}

Axis pf_axis(const Field& summary, bool inspected, const std::string& label) {
  const double floor = summary["settings"][inspected ? "floor_with_inspection" : "floor"].number();
  const double limit = summary["settings"]["max_pf"].number();
  return {label, Axis::log, std::fmin(std::fmax(floor, 1e-15), limit / 10)};
}

SweepAxis::SweepAxis(const Field& sweep) : axis{sweep["key"].text()} {
  const std::vector<Field> all = sweep["points"].items();
  const bool named = std::any_of(all.begin(), all.end(),
                                 [](const Field& point) { return point["value"].is_text(); });
  if (!named) axis.label += unit_of_key(sweep["key"].text());
  for (const Field& point : all) {
    points.emplace_back(named ? static_cast<double>(points.size()) : point["value"].number(),
                        point);
    if (named) axis.names.push_back(point["value"].text());
  }
  std::stable_sort(points.begin(), points.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  if (!points.empty() && points.front().first > 0 &&
      points.back().first >= 50 * points.front().first)
    axis.kind = Axis::log;
}

Chart levels_chart(const Field& summary, Chart chart,
                   const std::function<Field(const Field&)>& bounds_of) {
  chart.x = {"Imprecision of the means (%)"};
  chart.note = "Solid lines are upper bounds, and dashed lines lower bounds.";
  std::size_t index = 0;
  for (const ModelCases& cases : by_model(summary["cases"])) {
    if (cases.levels.size() < 2) continue;
    const BoundsCurve curve{scaled(numbers_at(cases.levels, "imprecision"), 100),
                            each(cases.levels, bounds_of)};
    const char* own_colour = colour::nth(index++);
    chart.add({Series::line, model_title(cases.model), own_colour, curve.x, curve.side("upper")});
    chart.add({Series::dashed, "", own_colour, curve.x, curve.side("lower")});
    mark_missed(curve, chart);
  }
  return chart;
}

}  // namespace pipebound::io::report
