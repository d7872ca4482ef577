#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/report/study.hpp"
#include "io/wording/digs.hpp"

namespace pipebound::io::report {
namespace {

void state_limits(const Field& settings, Page& page) {
  const std::vector<std::string> limits = limits_in(settings);
  page.rests_on("Limits", limits.empty()
                              ? "The deck sets no limit on the probability of failure (Pf)."
                              : "At most " + listed(limits) + ".");
}

void state_sampling(const Field& summary, Page& page) {
  const Field settings = summary["settings"];
  std::set<std::string> methods;
  double evaluations = 0;
  for (const Field& study_case : summary["cases"].items()) {
    std::string method = study_case["method"].text();
    std::replace(method.begin(), method.end(), '_', ' ');
    methods.insert(method);
    evaluations += study_case["evaluations"].number();
  }
  page.rests_on(
      "Sampling",
      fmt::format("Method: {}; {}. ± is one standard error. Its target is {} of each probability "
                  "and cost above "
                  "{}{}.{}",
                  listed({methods.begin(), methods.end()}), counted(evaluations, "evaluation"),
                  percent(settings["target_cov"].number()), figure(settings["floor"]),
                  summary["recommendation"]
                      ? " (" + figure(settings["floor_with_inspection"]) + " with inspections)"
                      : "",
                  summary["missed_targets"].number() == 0 ? " None missed it." : ""));
}

/// A bar from the lower to the upper bound for each name; the first is the one to compare with.
Chart spans_chart(const std::string& title, const Axis& axis,
                  const std::vector<std::pair<std::string, Field>>& rows) {
  Chart chart{title, axis, {}};
  for (const auto& [name, bounds] : rows) {
    const auto row = static_cast<double>(chart.y.names.size());
    chart.add({Series::spans,
               "",
               row == 0 ? colour::grey : colour::blue,
               {side_of(bounds, "lower")},
               {row},
               {side_of(bounds, "upper")}});
    chart.y.names.push_back(name);
  }
  return chart;
}

}  // namespace

void state_study(const Field& summary, Page& page) {
  const Field settings = summary["settings"];
  const std::vector<ModelCases> models = by_model(summary["cases"]);
  if (models.empty()) return;
  state_limits(settings, page);
  const auto levels = each(models[0].levels, [](const Field& study_case) {
    return percent(study_case["imprecision"].number());
  });
  page.rests_on("Imprecision",
                fmt::format("Bounds are the least and greatest values found over the deck's "
                            "intervals{}. Nominal values are at their centre.",
                            models[0].widest()["imprecision"].number() > 0
                                ? ", with means widened either way by " + listed(levels, "or")
                                : ""));
  if (settings["years"]) {
    std::vector<std::string> names;
    for (const ModelCases& cases : models) names.push_back(cases.model);
    state_failure_models(names, page);
    if (const std::string note = model_error_note(settings); !note.empty())
      page.rests_on("Model error", note);
    if (settings["load"]) page.rests_on("Pressure", load_note(settings));
    std::string law = settings["growth_law"].text();
    std::replace(law.begin(), law.end(), '_', ' ');
    page.rests_on("Growth", fmt::format("Law: {}, over a mission of {}.", law,
                                        counted(settings["years"].number(), "year")));
  }
  if (const double count = settings["observations"].number(); count > 0) {
    page.rests_on("Observations",
                  fmt::format("Results are updated on {}; the prior leaves that out.",
                              counted(count, "observation")));
  }
  state_listing(summary["tally"], page);
  if (summary["tally"]) {
    page.rests_on(
        "Dependence",
        "The line's Pf treats its defects as independent. If they were fully dependent it "
        "would be the worst defect's Pf.");
  }
  state_sampling(summary, page);
}

void show_tolerable_levels(const Field& summary, Page& page) {
  Grid grid{"The most imprecision that the limit on Pf tolerates",
            {"For", "Tolerable imprecision"}};
  for (const auto& row : tolerable_level_rows(summary, Naming::title)) grid.add(row);
  page.show(grid);
}

void show_what_to_measure(const Field& summary,
                          const std::function<Field(const Field&, const char*)>& bounds_now,
                          Page& page) {
  page.section("What to measure next");
  for (const ModelCases& cases : by_model(summary["cases"])) {
    const Field study_case = cases.widest();
    std::vector<Field> entries = study_case["if_known"].items();
    if (entries.empty()) continue;
    const bool has_cost = static_cast<bool>(entries[0]["cost"]);
    const char* first = has_cost ? "cost" : "pf";
    std::stable_sort(entries.begin(), entries.end(), [&](const Field& a, const Field& b) {
      return side_of(a[first], "upper") < side_of(b[first], "upper");
    });
    for (const std::string key : {"cost", "pf"}) {
      if (!entries[0][key]) continue;
      std::vector<std::pair<std::string, Field>> rows{
          {"as now", bounds_now(study_case, key.c_str())}};
      for (const Field& entry : entries) rows.emplace_back(entry["variable"].text(), entry[key]);
      Chart chart = spans_chart(fmt::format("{} if one variable were known: {}",
                                            key == "pf" ? "Pf" : "Cost", model_title(cases.model)),
                                key == "pf" ? pf_axis(summary, has_cost) : Axis{cost_label}, rows);
      chart.note =
          fmt::format("For {}. Knowing {} leaves {}, against {} now.", case_title(study_case),
                      rows[1].first, range_of(rows[1].second), range_of(rows[0].second));
      page.show(chart);
    }
  }
}

void show_spread(const Field& summary, Page& page) {
  Grid grid{"Spread from the choice of code, and from the parameters",
            {"Imprecision", "Of", "Between codes, nominal", "Within one code, widest"}};
  for (const auto& row : spread_rows(summary)) grid.add(row);
  page.show(grid);
}

}  // namespace pipebound::io::report
