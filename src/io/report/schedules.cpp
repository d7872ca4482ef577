#include "io/report/schedules.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pipebound::io::report {
namespace {

/// The technique and the repair criterion, where they have names.
std::string family_of(const Field& schedule) {
  const std::string technique = schedule["technique"].text();
  const std::string criterion = schedule["criterion"].text();
  return technique + (technique.empty() || criterion.empty() ? "" : ", ") + criterion;
}

std::vector<std::string> families_of(const Field& plan_case) {
  std::vector<std::string> families;
  for (const Field& schedule : plan_case["schedules"].items()) {
    const std::string family = family_of(schedule);
    if (!family.empty() && std::count(families.begin(), families.end(), family) == 0)
      families.push_back(family);
  }
  return families;
}

/// No inspection at all belongs to every family, and "" is all families.
BoundsCurve family_curve(const Field& plan_case, const std::string& family, const char* key) {
  std::vector<Field> schedules = plan_case["schedules"].items();
  std::erase_if(schedules, [&](const Field& schedule) {
    return !family.empty() && schedule["count"].number() > 0 && family_of(schedule) != family;
  });
  std::stable_sort(schedules.begin(), schedules.end(), [](const Field& a, const Field& b) {
    return a["count"].number() < b["count"].number();
  });
  return curve_of(schedules, "count", key);
}

void mark_optima(const Field& plan_case, const char* key, Chart& chart) {
  const auto mark = [&](const Field& index, const char* side, const char* name,
                        const char* colour) {
    if (const Field schedule = plan_case["schedules"].item(index)) {
      chart.add({Series::rings,
                 fmt::format("{}: {}", name, schedule["count"].text()),
                 colour,
                 {schedule["count"].number()},
                 {side_of(schedule[key], side)}});
    }
  };
  if (std::string_view(key) == "cost" &&
      plan_case["optimum"]["nominal"].number() != plan_case["recommended"].number())
    mark(plan_case["optimum"]["nominal"], "nominal", "nominal optimum", colour::grey);
  mark(plan_case["recommended"], "upper", "recommended", colour::ink);
}

std::string remarks_on(const Field& plan_case, const Field& schedule) {
  std::vector<std::string> remarks;
  for (const char* rule : {"robust", "nominal", "regret"}) {
    if (plan_case["schedules"].item(plan_case["optimum"][rule]) == schedule)
      remarks.emplace_back(rule);
  }
  std::string text = remarks.empty() ? "" : listed(remarks) + " optimum";
  if (!schedule["admissible"].is_true()) text += text.empty() ? "over a limit" : ", over a limit";
  if (text.empty() && schedule["ruled_out"].is_true()) text = "proved dearer";
  return text;
}

}  // namespace

Field shown_schedule(const Field& plan_case) {
  if (plan_case["shown"]) return plan_case["schedules"].item(plan_case["shown"]);
  // Results that earlier releases stored do not say.
  if (plan_case["recommended"]) return plan_case["schedules"].item(plan_case["recommended"]);
  const std::vector<Field> all = plan_case["schedules"].items();
  const auto safest = std::min_element(all.begin(), all.end(), [](const Field& a, const Field& b) {
    return side_of(a["pf"], "upper") < side_of(b["pf"], "upper");
  });
  return safest == all.end() ? Field() : *safest;
}

Chart count_chart(const ModelCases& cases, const char* key, const std::string& title,
                  const Axis& y) {
  Chart chart{title, {"Number of inspections", Axis::whole}, y};
  const std::vector<std::string> families = families_of(cases.widest());
  if (families.size() < 2) {
    draw_levels(
        cases, [&](const Field& plan_case) { return family_curve(plan_case, "", key); }, chart);
  } else {
    for (std::size_t i = 0; i < families.size(); ++i)
      draw_bounds(family_curve(cases.widest(), families[i], key), families[i], colour::nth(i),
                  chart);
  }
  mark_optima(cases.widest(), key, chart);
  return chart;
}

Chart history_chart(const Field& summary, const Field& plan_case, const Field& schedule) {
  Chart chart{"Pf over time: " + model_title(plan_case["model"].text()),
              {"Time (years)"},
              pf_axis(summary, true)};
  if (!schedule["history"]) return chart;
  const auto history = [](const Field& of) {
    return curve_of(of["history"].items(), "time", "pf");
  };
  const auto digs_in = [](const Field& of) {
    return of["dig_count"] ? ", " + counted(of["dig_count"].number(), "dig") : std::string();
  };
  const std::vector<Field> schedules = plan_case["schedules"].items();
  const std::vector<Field> prior =
      cases_of(summary["prior"], plan_case["model"].text()).widest()["schedules"].items();
  for (std::size_t i = 0; i < schedules.size(); ++i) {
    if (schedules[i] == schedule) {
      if (i < prior.size())
        draw_bounds(history(prior[i]), "prior", colour::orange, chart, Series::dashed);
    } else if (schedules[i]["count"].number() == 0) {
      draw_bounds(history(schedules[i]), "never inspected" + digs_in(schedules[i]), colour::grey,
                  chart, Series::dashed);
    }
  }
  draw_bounds(history(schedule),
              "with " + counted(schedule["count"].number(), "inspection") + digs_in(schedule),
              colour::blue, chart);
  if (schedule["times"].size() > 0)
    chart.add({Series::events, "inspection", "#a9b2ba", schedule["times"].numbers()});
  chart.add_limit("limit", summary["settings"]["max_pf"].number());
  chart.note =
      schedule["history"].item(0)["pf"]["upper"]
          ? "Nominal lines, and bounds for " + case_title(plan_case) + "."
          : "Nominal values only: bounds over time are found for each code's own schedule.";
  return chart;
}

Grid schedules_grid(const Field& plan_case) {
  Grid grid{"Schedules for " + case_title(plan_case),
            {"Inspections", "Pf", "Repairs", "Nominal cost", "Worst-case cost"}};
  const Field first = plan_case["schedules"].item(0);
  if (first["max_pf"]) grid.headings.insert(grid.headings.begin() + 2, "Worst defect's Pf");
  if (first["regret"]) grid.headings.emplace_back("Worst-case regret");
  if (first["peak_rate"]) grid.headings.emplace_back("Upper yearly rate");
  if (first["target_share"]) grid.headings.emplace_back("Upper share of target");
  if (first["digs"]) grid.headings.emplace_back("Digs");
  grid.headings.emplace_back("");
  for (const Field& schedule : plan_case["schedules"].items()) {
    std::vector<std::string> cells{
        schedule_label(schedule), range_of(schedule["pf"]), range_of(schedule["repairs"]),
        with_error(schedule["cost"]["nominal"]), with_error(schedule["cost"]["upper"])};
    if (first["max_pf"]) cells.insert(cells.begin() + 2, range_of(schedule["max_pf"]));
    if (first["regret"]) cells.push_back(with_error(schedule["regret"]));
    if (first["peak_rate"]) cells.push_back(with_error(schedule["peak_rate"]["upper"]));
    if (first["target_share"]) cells.push_back(with_error(schedule["target_share"]["upper"]));
    if (first["digs"]) cells.push_back(figure(schedule["dig_count"]));
    cells.push_back(remarks_on(plan_case, schedule));
    grid.add(cells, plan_case["schedules"].item(plan_case["recommended"]) == schedule);
  }
  grid.note = "Every bound and its standard error is in schedules.csv.";
  return grid;
}

}  // namespace pipebound::io::report
