#include <fmt/core.h>

#include <algorithm>

#include "io/report/study.hpp"
#include "io/wording/digs.hpp"
#include "io/wording/proofs.hpp"

namespace pipebound::io::report {
namespace {

/// A limit state's case is its own one point.
Field last_point(const Field& study_case) {
  return study_case["history"] ? study_case["history"].last() : study_case;
}
Field last_pf(const Field& study_case) { return last_point(study_case)["pf"]; }

std::string by_last_year(const Field& study_case) {
  return study_case["history"] ? " by year " + last_point(study_case)["time"].text() : "";
}

/// The case that has the least lower bound, or the greatest upper one.
Field extreme_case(const std::vector<Field>& cases, const char* side, double sign) {
  return *std::max_element(cases.begin(), cases.end(), [&](const Field& a, const Field& b) {
    return sign * side_of(last_pf(a), side) < sign * side_of(last_pf(b), side);
  });
}

/// What the limits make of the upper bounds, and whether one is broken.
std::pair<std::string, bool> against_limits(const Field& summary, const Field& worst) {
  const Field settings = summary["settings"];
  const double limit = settings["max_pf"].number();
  double first_over = HUGE_VAL;
  double peak_rate = NAN;
  Field share;
  for (const Field& study_case : summary["cases"].items()) {
    peak_rate = std::fmax(peak_rate, side_of(study_case["peak_rate"], "upper"));
    if (!(side_of(study_case["target_share"], "upper") <= share["value"].number()))
      share = study_case["target_share"]["upper"];
    for (const Field& point : study_case["history"].items()) {
      if (side_of(point["pf"], "upper") > limit)
        first_over = std::min(first_over, point["time"].number());
    }
  }
  const Field upper = last_pf(worst)["upper"];
  const bool over = upper["value"].number() > limit;
  const bool too_fast = peak_rate > settings["max_rate"].number();
  std::string text;
  if (settings["max_pf"]) {
    text += fmt::format(" It is {} the limit of {}", over ? "above" : "within", figure(limit));
    if (std::isfinite(first_over)) text += ", which is passed by year " + figure(first_over);
    const bool close = std::abs(upper["value"].number() - limit) < 2 * upper["se"].number();
    text += close ? ", but sampling error could reverse that." : ".";
  }
  if (settings["max_rate"]) {
    text += fmt::format(" The yearly rate reaches {}, {} its limit of {}.", figure(peak_rate),
                        too_fast ? "above" : "within", figure(settings["max_rate"]));
  }
  if (share) text += " The line reaches " + peak_text(share) + '.';
  return {text, over || too_fast || share["value"].number() > 1};
}

void state_outer_bounds(const Field& summary, Page& page) {
  Grid grid{"Outer bounds at the last time", {"Case", "What is proved"}};
  for (const Field& study_case : summary["cases"].items()) {
    if (const std::string proof = forecast_proof_text(study_case, summary["settings"]);
        !proof.empty())
      grid.add({case_title(study_case), proof});
  }
  grid.note = "They trust the sampling to have met every way of failing.";
  if (!grid.rows.empty()) page.rests_on(grid);
}

void answer_reliability(const Field& summary, Page& page) {
  const Field best = extreme_case(summary["cases"].items(), "lower", -1);
  const Field worst = extreme_case(summary["cases"].items(), "upper", 1);
  const auto [limits, broken] = against_limits(summary, worst);
  const Field lowest = last_pf(best)["lower"];
  const Field highest = last_pf(worst)["upper"];
  const bool is_range = lowest["value"].number() < highest["value"].number();
  page.answer(
      fmt::format("{} probability of failure{} is {}.",
                  worst["history"] ? "With no maintenance, the" : "The", by_last_year(worst),
                  highest["value"].number() == 0
                      ? "0, or too small for the sampling to find"
                      : from_to(figure(lowest["value"]), figure(highest["value"]))),
      fmt::format("The {} is {}, for {}.{}", is_range ? "highest value" : "estimate",
                  with_error(highest), case_title(worst), limits),
      broken ? Page::alarming : Page::plain);
  if (is_range) page.key_figure("Lowest Pf", with_error(lowest), case_title(best));
  page.key_figure(is_range ? "Nominal Pf" : "Pf", with_error(last_pf(worst)["nominal"]),
                  model_title(worst["model"].text()));
  if (is_range) page.key_figure("Highest Pf", with_error(highest), case_title(worst));
  if (const Field index = last_point(worst)["reliability_index"]["lower"])
    page.key_figure(is_range ? "Lowest reliability index" : "Reliability index",
                    fixed(index["value"].number(), 2));
}

BoundsCurve history_of(const Field& study_case) {
  return curve_of(study_case["history"].items(), "time", "pf");
}

void show_histories(const Field& summary, Page& page) {
  const std::vector<ModelCases> models = by_model(summary["cases"]);
  for (const ModelCases& cases : models) {
    if (!cases.widest()["history"]) continue;
    Chart chart{
        "Pf over time: " + model_title(cases.model), {"Time (years)"}, pf_axis(summary, false)};
    chart.wide = models.size() == 1;
    if (summary["prior"]) {
      draw_bounds(history_of(cases_of(summary["prior"], cases.model).widest()), "prior",
                  colour::orange, chart, Series::dashed);
    }
    draw_levels(cases, history_of, chart);
    for (Series& series : chart.series) {
      if (summary["prior"] && series.name == "nominal") series.name = "posterior";
    }
    chart.add_limit("limit", summary["settings"]["max_pf"].number());
    page.show(chart);
  }
}

Grid history_grid(const Field& summary, const Field& study_case) {
  Grid grid{"Year by year, for " + case_title(study_case),
            {"Year", "Lower Pf", "Nominal Pf", "Upper Pf"}};
  const std::vector<Field> points = study_case["history"].items();
  for (const Field& point : points) {
    grid.add({point["time"].text(), with_error(point["pf"]["lower"]),
              with_error(point["pf"]["nominal"]), with_error(point["pf"]["upper"])});
  }
  const auto column = [&](const char* heading, const std::vector<Field>& from, const char* key,
                          std::string (*show)(const Field&)) {
    if (from.empty() || from.size() != points.size() || !from[0][key]) return;
    grid.headings.emplace_back(heading);
    for (std::size_t i = 0; i < from.size(); ++i) grid.rows[i].cells.push_back(show(from[i][key]));
  };
  column("Prior Pf",
         cases_of(summary["prior"], study_case["model"].text()).widest()["history"].items(), "pf",
         range_of);
  column("Worst defect's Pf", points, "max_pf", range_of);
  column("Rate (a year)", points, "rate", with_error);
  column("Rate (a year and km)", points, "rate_per_km", with_error);
  return grid;
}

void show_forecast_cases(const Field& summary, Page& page) {
  const std::string when = by_last_year(summary["cases"].item(0));
  page.section("How it depends on the code and on imprecision");
  Chart chart = levels_chart(
      summary, {"Bounds on Pf" + when + " against imprecision", {}, pf_axis(summary, false)},
      last_pf);
  chart.wide = true;
  chart.add_limit("limit", summary["settings"]["max_pf"].number());
  page.show(chart);
  Grid grid{"Probability of failure" + when,
            {"Case", "Lower", "Nominal", "Upper", "Nominal reliability index"}};
  for (const Field& study_case : summary["cases"].items()) {
    const Field pf = last_pf(study_case);
    grid.add({case_title(study_case), with_error(pf["lower"]), with_error(pf["nominal"]),
              with_error(pf["upper"]),
              figure(last_point(study_case)["reliability_index"]["nominal"]["value"])});
  }
  if (grid.rows.size() > 1) page.show(grid);
  show_spread(summary, page);
  show_tolerable_levels(summary, page);
}

void show_forecast_sweep(const Field& summary, Page& page) {
  if (!summary["sweep"]) return;
  const SweepAxis sweep(summary["sweep"]);
  const std::string key = summary["sweep"]["key"].text();
  page.section("Sweep over " + key);
  const std::vector<ModelCases> models = by_model(sweep.points.front().second["cases"]);
  for (const ModelCases& cases : models) {
    Chart chart{fmt::format("Pf{}: {}", cases.widest()["history"] ? " at the last report time" : "",
                            model_title(cases.model)),
                sweep.axis, pf_axis(summary, false)};
    chart.wide = models.size() == 1;
    const auto along_sweep = [&](const Field& study_case) {
      const auto level = static_cast<std::size_t>(
          std::find(cases.levels.begin(), cases.levels.end(), study_case) - cases.levels.begin());
      BoundsCurve curve;
      for (const auto& [x, point] : sweep.points) {
        const std::vector<Field> levels = cases_of(point, cases.model).levels;
        if (level < levels.size()) curve.add(x, last_pf(levels[level]));
      }
      return curve;
    };
    draw_levels(cases, along_sweep, chart);
    for (Series& series : chart.series) {
      if (series.kind == Series::band && cases.levels.size() == 1) series.name = "bounds";
    }
    chart.add_limit("limit", summary["settings"]["max_pf"].number());
    page.show(chart);
  }
  Grid grid{"At the greatest imprecision", {key, "Case", "Lower Pf", "Nominal Pf", "Upper Pf"}};
  for (const auto& [x, point] : sweep.points) {
    for (const ModelCases& cases : by_model(point["cases"])) {
      const Field pf = last_pf(cases.widest());
      grid.add({point["value"].text(), case_title(cases.widest()), with_error(pf["lower"]),
                with_error(pf["nominal"]), with_error(pf["upper"])});
    }
  }
  page.show(grid);
}

}  // namespace

void write_reliability(const Field& summary, Page& page) {
  if (summary["cases"].size() == 0) return;
  answer_reliability(summary, page);
  state_study(summary, page);
  state_outer_bounds(summary, page);
  page.section("Failure over time");
  show_histories(summary, page);
  const Field worst = extreme_case(summary["cases"].items(), "upper", 1);
  page.show(history_grid(summary, worst));
  show_forecast_sweep(summary, page);
  show_forecast_cases(summary, page);
  show_what_to_measure(
      summary, [](const Field& study_case, const char* /*key*/) { return last_pf(study_case); },
      page);
  show_line(summary, "by year " + last_point(worst)["time"].text(), page);
}

}  // namespace pipebound::io::report
