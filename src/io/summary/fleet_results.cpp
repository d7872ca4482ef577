#include "pipebound/io/fleet_results.hpp"

#include <algorithm>

#include "io/store/json_arrays.hpp"
#include "io/summary/dig_results.hpp"
#include "io/summary/json_values.hpp"

namespace pipebound::io {
namespace {

using planning::Bounds;
using planning::Fleet;
using planning::FleetPlan;
using planning::LinePlan;

/// The point of a fleet's bound: for each variable a list of its value in each line, or of null
/// where the line's box has no such axis.
Json fleet_value_json(const planning::Estimate& total, const FleetPlan& plan,
                      planning::LineResult LinePlan::*schedule, planning::Value Bounds::*side) {
  Json json = estimate_json(total);
  Json& at = json["at"] = Json::object();
  for (std::size_t i = 0; i < plan.lines.size(); ++i) {
    for (const auto& [name, value] : ((plan.lines[i].*schedule).bounds.front().cost.*side).at) {
      if (!at.contains(name)) at[name] = Json(plan.lines.size(), nullptr);
      at[name][i] = value;
    }
  }
  return json;
}

Json fleet_bounds_json(const planning::FleetBounds& total, const FleetPlan& plan,
                       planning::LineResult LinePlan::*schedule) {
  return {{"lower", fleet_value_json(total.lower, plan, schedule, &Bounds::lower)},
          {"nominal", fleet_value_json(total.nominal, plan, schedule, &Bounds::nominal)},
          {"upper", fleet_value_json(total.upper, plan, schedule, &Bounds::upper)}};
}

Json fleet_line_json(const planning::FleetLine& line, const LinePlan& plan) {
  const planning::Study& study = line.study;
  const planning::Schedule& schedule = plan.chosen.schedule;
  const planning::LineBounds& bounds = plan.chosen.bounds.front();
  std::vector<int> years(schedule.times.size());
  std::transform(schedule.times.begin(), schedule.times.end(), years.begin(), planning::year_of);
  Json json = object_with_room(18);
  json.update({{"name", line.name},
               {"mission_years", study.years},
               {"imprecision", line.level()},
               {"features", study.tally ? study.tally->size() : 1},
               {"candidates", plan.options},
               {"count", schedule.times.size()},
               {"times", schedule.times},
               {"years", years},
               {"blackout_years", line.blackout},
               {"technique", study.techniques[schedule.technique].name},
               {"repair_rule", study.rules[schedule.rule].name},
               {"inspection_price", study.techniques[schedule.technique].cost},
               {"max_pf", or_null(study.limits.max_pf)},
               {"meets_limits", plan.chosen.admissible}});
  if (study.run_date) json["dates"] = dates_json(study, schedule.times);
  if (study.joints) put_digs(study, plan.chosen.programme, json);
  json["cost"] = bounds_json(bounds.cost);
  json["pf"] = bounds_json(bounds.pf);
  json["repairs"] = bounds_json(bounds.repairs);
  json["cycle"] = {{"upper_cost", estimate_json(plan.cycle.upper_cost)},
                   {"upper_pf", estimate_json(plan.cycle.bounds.front().pf.upper)},
                   {"meets_limits", plan.cycle.admissible}};
  return json;
}

Json fleet_years_json(const Fleet& fleet, const FleetPlan& plan) {
  const bool has_digs = std::any_of(fleet.lines.begin(), fleet.lines.end(),
                                    [](const auto& line) { return line.study.joints.has_value(); });
  Json years = Json::array();
  for (std::size_t i = 0; i < fleet.years.size(); ++i) {
    const int year = static_cast<int>(i) + 1;
    const auto closed = [year](const auto& line) { return line.blackout.contains(year); };
    years.push_back({{"year", year},
                     {"inspections", plan.use[i].inspections},
                     {"max_inspections", or_null(fleet.years[i].inspections)},
                     {"spend", plan.use[i].spend},
                     {"max_spend", or_null(fleet.years[i].spend)},
                     {"blackout", std::all_of(fleet.lines.begin(), fleet.lines.end(), closed)},
                     {"cycle_inspections", plan.cycle_use[i].inspections}});
    if (has_digs)
      years.back().update({{"digs", plan.use[i].digs}, {"dig_spend", plan.use[i].dig_spend}});
    if (fleet.spend_includes_repairs) {
      years.back()["repair_spend"] = estimate_json(plan.repair_spend[i]);
    }
  }
  return years;
}

int busiest_year(const std::vector<planning::YearUse>& use) {
  int most = 0;
  for (const planning::YearUse& year : use) most = std::max(most, year.inspections);
  return most;
}

Json cycle_json(const Fleet& fleet, const FleetPlan& plan) {
  bool within_budget = true;
  for (std::size_t i = 0; i < fleet.years.size(); ++i) {
    within_budget = within_budget && plan.cycle_use[i].within(fleet.years[i]);
  }
  int over_limits = 0;
  for (std::size_t i = 0; i < fleet.lines.size(); ++i) {
    const planning::LineResult& cycle = plan.lines[i].cycle;
    within_budget =
        within_budget && planning::avoids(cycle.schedule.times, fleet.lines[i].blackout);
    if (!cycle.admissible) ++over_limits;
  }
  return {{"years", fleet.cycle_years},
          {"total_cost", fleet_bounds_json(plan.cycle_cost, plan, &LinePlan::cycle)},
          {"saving", estimate_json(plan.saving)},
          {"busiest_year_inspections", busiest_year(plan.cycle_use)},
          {"within_budget", within_budget},
          {"lines_over_limits", over_limits}};
}

Json calendar_solver_json(const Fleet& fleet, const FleetPlan& plan) {
  const planning::Calendar& calendar = plan.calendar;
  const double gap = calendar.cost > 0 ? (calendar.cost - calendar.bound) / calendar.cost : 0;
  constexpr double rounding = 1e-7;
  return {{"objective", calendar.cost},
          {"bound", calendar.bound},
          {"gap", gap},
          {"reached_gap", gap <= fleet.gap + rounding},
          {"unlimited_objective", plan.unlimited_cost}};
}

ResultCell cell_at(const Json& object, const std::string& path) {
  return cell_of_json(object.at(Json::json_pointer('/' + path)));
}

/// A row for each object; a column's name is its path without "/value", with '_' for '/'.
ResultTable table_of_objects(const std::string& name, const Json& objects,
                             const std::vector<std::string>& paths) {
  ResultTable table{name, paths};
  for (std::string& column : table.columns) {
    if (column.ends_with("/value")) column.erase(column.rfind('/'));
    std::replace(column.begin(), column.end(), '/', '_');
  }
  for (const Json& object : objects) {
    auto& row = table.rows.emplace_back();
    for (const std::string& path : paths) row.push_back(cell_at(object, path));
  }
  return table;
}

ResultTable calendar_table(const Json& lines) {
  ResultTable table{"calendar", {"year", "time", "line", "inspection", "technique", "price"}};
  for (const Json& line : lines) {
    for (std::size_t i = 0; i < line["times"].size(); ++i) {
      table.add_row({line["years"][i].get<int>(), line["times"][i].get<double>(),
                     cell_at(line, "name"), i + 1, cell_at(line, "technique"),
                     cell_at(line, "inspection_price")});
    }
  }
  std::stable_sort(table.rows.begin(), table.rows.end(), [](const auto& a, const auto& b) {
    return std::get<double>(a[1].value) < std::get<double>(b[1].value);
  });
  return table;
}

ResultTable years_table(const Json& years) {
  std::vector<std::string> paths{"year",      "inspections", "max_inspections",  "spend",
                                 "max_spend", "blackout",    "cycle_inspections"};
  if (!years.empty() && years[0].contains("repair_spend")) {
    paths.insert(paths.end(), {"repair_spend/value", "repair_spend/se"});
  }
  if (!years.empty() && years[0].contains("digs")) paths.insert(paths.end(), {"digs", "dig_spend"});
  return table_of_objects("years", years, paths);
}

}  // namespace

Json fleet_json(const Fleet& fleet, const FleetPlan& plan) {
  Json extra;
  if (plan.extra_inspection) {
    extra = {{"saving", estimate_json(plan.extra_inspection->saving)},
             {"least", plan.extra_inspection->least},
             {"most", plan.extra_inspection->most}};
  }
  Json lines = Json::array();
  for (std::size_t i = 0; i < fleet.lines.size(); ++i) {
    lines.push_back(fleet_line_json(fleet.lines[i], plan.lines[i]));
  }
  return {{"total_cost", fleet_bounds_json(plan.cost, plan, &LinePlan::chosen)},
          {"busiest_year_inspections", busiest_year(plan.use)},
          {"stagger", fleet.stagger},
          {"missed_targets", count_missed(lines)},
          {"lines_without_model_error",
           std::count_if(fleet.lines.begin(), fleet.lines.end(),
                         [](const auto& line) { return line.study.lacks_model_error(); })},
          {"solver", calendar_solver_json(fleet, plan)},
          {"cycle", cycle_json(fleet, plan)},
          {"one_more_inspection", std::move(extra)},
          {"years", fleet_years_json(fleet, plan)},
          {"lines", std::move(lines)}};
}

std::vector<ResultTable> fleet_tables(const Json& summary) {
  return {calendar_table(summary["lines"]),
          table_of_objects(
              "line_costs", summary["lines"],
              {"name", "count", "technique", "repair_rule", "cost/lower/value", "cost/lower/se",
               "cost/nominal/value", "cost/nominal/se", "cost/upper/value", "cost/upper/se",
               "cost/upper/status", "pf/upper/value", "pf/upper/se", "pf/upper/status", "max_pf",
               "meets_limits", "cycle/upper_cost/value", "cycle/upper_cost/se"}),
          years_table(summary["years"])};
}

}  // namespace pipebound::io
