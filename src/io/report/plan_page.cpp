#include <fmt/core.h>

#include <algorithm>

#include "io/report/dig_sections.hpp"
#include "io/report/schedules.hpp"
#include "io/wording/digs.hpp"
#include "io/wording/proofs.hpp"

namespace pipebound::io::report {
namespace {

const Axis cost_axis{cost_label, Axis::log_if_wide};

Field recommended_of(const Field& plan_case) {
  return plan_case["schedules"].item(plan_case["recommended"]);
}

/// The schedule of `own` that has the place of `schedule` among those of `other`.
Field counterpart(const Field& plan_case, const Field& other, const Field& schedule) {
  const std::vector<Field> all = other["schedules"].items();
  return plan_case["schedules"].item(std::find(all.begin(), all.end(), schedule) - all.begin());
}

void answer_plan(const Field& summary, const Field& plan_case, Page& page) {
  const Advice advice = advice_for(plan_case, summary["settings"], Naming::title);
  const Field schedule = shown_schedule(plan_case);
  const bool may_well_fail = side_of(schedule["pf"], "upper") > 0.5;
  if (may_well_fail)
    page.warn("even with this schedule, a failure is more likely than not in the worst case");
  page.answer(advice.action, advice.explanation(),
              schedule["admissible"].is_true() && !may_well_fail ? Page::plain : Page::alarming);
  page.key_figure(plan_case["recommended"] ? "Inspections" : "Inspections of the safest schedule",
                  schedule["count"].text(),
                  "in " + counted(summary["settings"]["years"].number(), "year"));
  if (schedule["digs"])
    page.key_figure("Digs", figure(schedule["dig_count"]), "before the next inspection");
  page.key_figure("Worst-case cost", with_error(schedule["cost"]["upper"]),
                  "nominal " + with_error(schedule["cost"]["nominal"]));
  page.key_figure("Upper probability of failure", with_error(schedule["pf"]["upper"]),
                  "nominal " + with_error(schedule["pf"]["nominal"]));
  page.key_figure("Expected repairs", range_of(schedule["repairs"]),
                  "nominal " + with_error(schedule["repairs"]["nominal"]));
  if (const double at_once = schedule["repaired_at_once"].number(); at_once > 0)
    page.key_figure("Repair at once", counted(at_once, "defect"), "the plan counts on it");
}

void state_choice(const Field& summary, const Field& plan_case, Page& page) {
  page.rests_on("Choice", fmt::format("The least {}, among {}, for {}. Costs are present values.",
                                      merit_of(summary["settings"]),
                                      counted(static_cast<double>(plan_case["schedules"].size() +
                                                                  plan_case["dropped"].size()),
                                              "schedule"),
                                      case_title(plan_case)));
  if (plan_case["model"].text() == "envelope") {
    page.rests_on("All codes",
                  "Bounds span all the codes, and a nominal value is the highest of theirs.");
  }
  if (const Field share = shown_schedule(plan_case)["target_share"])
    page.rests_on("Target", worst_share_text(share));
  if (const std::string effect = rules_effect(plan_case); !effect.empty())
    page.rests_on("Effect of the rules", effect);
  if (const std::string proof = plan_proof_text(plan_case, summary["settings"]); !proof.empty())
    page.rests_on("Outer bounds",
                  proof + " They trust the sampling to have met every way of failing.");
  if (!plan_case["recommended"]) return;
  if (plan_case["ties"][summary["settings"]["rule"].text()].size() == 0) {
    page.rests_on("Ties", "No other schedule is within sampling error of this one.");
  }
  const Field worst = recommended_of(plan_case)["cost"]["upper"];
  if (const Field parts = worst["parts"]) {
    page.rests_on(
        "Worst-case cost",
        fmt::format("Inspection {}, {}repair {} and failure {}.", with_error(parts["inspection"]),
                    parts["digs"] ? "digs " + figure(parts["digs"]) + ", " : "",
                    with_error(parts["repair"]), with_error(parts["failure"])));
  }
}

void show_schedules(const Field& summary, const ModelCases& focus, Page& page) {
  const Field plan_case = focus.widest();
  page.section("The schedules compared");
  page.show(count_chart(focus, "cost", "Cost: " + model_title(focus.model), cost_axis));
  Chart pf =
      count_chart(focus, "pf", "Probability of failure within the mission", pf_axis(summary, true));
  pf.add_limit("limit", summary["settings"]["max_pf"].number());
  page.show(pf);
  page.show(count_chart(focus, "repairs", "Repairs within the mission",
                        {"Expected repairs", Axis::from_zero}));
  // Of several codes, the one under which this schedule is least safe.
  const std::string governing = shown_schedule(plan_case)["pf"]["upper"]["model"].text();
  const Field shown = governing.empty() ? plan_case : cases_of(summary, governing).widest();
  page.show(
      history_chart(summary, shown, counterpart(shown, plan_case, shown_schedule(plan_case))));
  page.show(schedules_grid(plan_case));
}

void add_optima_row(const std::string& title, const Field& plan_case, Grid& grid,
                    bool stands_out = false) {
  const Field chosen = recommended_of(plan_case);
  grid.add({title, schedule_label(plan_case["schedules"].item(plan_case["optimum"]["nominal"])),
            schedule_label(chosen), with_error(chosen["cost"]["upper"]),
            with_error(chosen["pf"]["upper"])},
           stands_out);
}

Grid optima_grid(const std::string& first_heading) {
  return {"The best number of inspections",
          {first_heading, "Nominal optimum", "Recommended", "Its worst-case cost", "Its upper Pf"}};
}

void show_schedule_changes(const Field& summary, Page& page) {
  Grid grid{"The imprecision at which the robust optimum changes",
            {"Code", "Inspections", "Hold up to", "Then"}};
  const Field schedules = summary["cases"].item(0)["schedules"];
  for (const Field& change : summary["schedule_change"].items()) {
    grid.add({model_title(change["model"].text()), schedule_label(schedules.item(change["from"])),
              percent(change["holds_up_to"].number()),
              change["changed_by"] ? schedule_label(schedules.item(change["to"])) + " at " +
                                         percent(change["changed_by"].number())
                                   : "no change was found"});
  }
  page.show(grid);
}

void show_plan_cases(const Field& summary, const Field& focus, Page& page) {
  page.section("How the answer depends on the code and on imprecision");
  const std::vector<ModelCases> models = by_model(summary["cases"]);
  for (const ModelCases& cases : models.size() > 1 ? models : std::vector<ModelCases>{}) {
    page.show(count_chart(cases, "cost", "Cost: " + model_title(cases.model), cost_axis));
    page.show(history_chart(summary, cases.widest(), shown_schedule(cases.widest())));
  }
  const auto of_schedule = [&](const char* key) {
    return [&focus, key](const Field& plan_case) {
      return counterpart(plan_case, focus, shown_schedule(focus))[key];
    };
  };
  const std::string with =
      " with " + counted(shown_schedule(focus)["count"].number(), "inspection");
  page.show(levels_chart(summary, {"Cost against imprecision," + with, {}, cost_axis},
                         of_schedule("cost")));
  page.show(levels_chart(summary, {"Pf against imprecision," + with, {}, pf_axis(summary, true)},
                         of_schedule("pf")));
  Grid grid = optima_grid("Case");
  for (const char* key : {"cases", "envelope"}) {
    for (const Field& plan_case : summary[key].items())
      add_optima_row(case_title(plan_case), plan_case, grid, plan_case == focus);
  }
  for (const Field& plan_case : summary["prior"]["cases"].items())
    add_optima_row("prior: " + case_title(plan_case), plan_case, grid);
  if (grid.rows.size() > 1) page.show(grid);
  if (const Rows rows = advice_by_level_rows(summary, Naming::title); rows.size() > 2)
    page.show(grid_with_headings("Advice for each level of imprecision", rows));
  show_spread(summary, page);
  show_tolerable_levels(summary, page);
  show_schedule_changes(summary, page);
}

void show_plan_sweep(const Field& summary, const std::string& model, Page& page) {
  if (!summary["sweep"]) return;
  const SweepAxis sweep(summary["sweep"]);
  const std::string key = summary["sweep"]["key"].text();
  page.section("Sweep over " + key);
  BoundsCurve costs;
  Series recommended{Series::line, "recommended", colour::blue};
  Series nominal{Series::dashed, "nominal optimum", colour::orange};
  Grid grid = optima_grid(key);
  for (const auto& [x, point] : sweep.points) {
    const Field plan_case = cases_of(point, model).widest();
    costs.add(x, recommended_of(plan_case)["cost"]);
    recommended.y.push_back(recommended_of(plan_case)["count"].number());
    nominal.y.push_back(
        plan_case["schedules"].item(plan_case["optimum"]["nominal"])["count"].number());
    add_optima_row(fmt::format("{} ({})", point["value"].text(), case_title(plan_case)), plan_case,
                   grid);
  }
  recommended.x = nominal.x = costs.x;
  page.show(Chart{"The best number of inspections",
                  sweep.axis,
                  {"Number of inspections", Axis::counts},
                  {recommended, nominal}});
  Chart chart{"Cost of the recommended schedule", sweep.axis, cost_axis};
  draw_bounds(costs, "nominal, within its bounds", colour::blue, chart);
  page.show(chart);
  page.show(grid);
}

}  // namespace

void write_plan(const Field& summary, Page& page) {
  const ModelCases focus = cases_of(summary, summary["recommendation"]["model"].text());
  answer_plan(summary, focus.widest(), page);
  state_choice(summary, focus.widest(), page);
  state_study(summary, page);
  show_digs(summary, shown_schedule(focus.widest()), page);
  show_rules(summary, page);
  show_schedules(summary, focus, page);
  show_plan_sweep(summary, focus.model, page);
  show_plan_cases(summary, focus.widest(), page);
  show_what_to_measure(
      summary,
      [](const Field& plan_case, const char* key) { return shown_schedule(plan_case)[key]; }, page);
  show_line(summary, "within the mission, under the schedule for its code", page);
}

}  // namespace pipebound::io::report
