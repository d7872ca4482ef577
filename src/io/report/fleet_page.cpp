#include <fmt/core.h>

#include <algorithm>

#include "io/report/study.hpp"

namespace pipebound::io::report {
namespace {

std::string cycle_sentence(const Field& cycle) {
  const double saving = cycle["saving"]["value"].number();
  std::string text = fmt::format("That is {} ±{} {} than a fixed {}-year cycle.",
                                 figure(std::abs(saving)), figure(cycle["saving"]["se"]),
                                 saving >= 0 ? "less" : "more", figure(cycle["years"]));
  if (!cycle["within_budget"].is_true())
    text += " That cycle breaks the yearly limits or a blackout.";
  if (const double over = cycle["lines_over_limits"].number(); over > 0)
    text += fmt::format(" That cycle leaves {} over the limits on failure.", counted(over, "line"));
  return text;
}

void answer_fleet(const Field& summary, Page& page) {
  const Field cost = summary["total_cost"];
  double inspections = 0;
  double digs = 0;
  for (const Field& line : summary["lines"].items()) {
    inspections += line["count"].number();
    digs += static_cast<double>(line["digs"].size());
  }
  page.answer(fmt::format("Make {}{} of {} over {}, by the calendar below.",
                          digs > 0 ? counted(digs, "dig") + " and " : "",
                          counted(inspections, "inspection"),
                          counted(static_cast<double>(summary["lines"].size()), "line"),
                          counted(static_cast<double>(summary["years"].size()), "year")),
              fmt::format("It costs {} in the worst case. {}", figure(cost["upper"]["value"]),
                          cycle_sentence(summary["cycle"])));
  page.key_figure("Worst-case cost", with_error(cost["upper"]),
                  "nominal " + with_error(cost["nominal"]));
  page.key_figure("Busiest year",
                  counted(summary["busiest_year_inspections"].number(), "inspection"),
                  figure(summary["cycle"]["busiest_year_inspections"]) + " on the fixed cycle");
  if (const Field extra = summary["one_more_inspection"])
    page.key_figure("One more inspection a year saves", with_error(extra["saving"]),
                    "over the whole mission");
  const double gap = summary["solver"]["gap"].number();
  page.rests_on("Choice",
                fmt::format("The least sum of the lines' worst-case costs within the budget and "
                            "each line's limits. It is {} among the schedules tried{}.",
                            gap < 1e-6 ? "the best" : "within " + percent(gap) + " of the best",
                            summary["stagger"].is_true() ? ", staggered ones included" : ""));
  state_failure_models({}, page);
  if (const std::string note = fleet_model_error_note(summary); !note.empty())
    page.rests_on("Model error", note);
  page.rests_on(
      "Sampling",
      std::string("± is one standard error.") +
          (summary["missed_targets"].number() == 0 ? " No value missed its target." : ""));
}

Chart calendar_chart(const Field& summary, std::vector<Field> lines) {
  constexpr std::size_t most_lines = 40;
  Chart chart{"When each line is inspected", {"Time (years)", Axis::whole}, {}};
  chart.wide = true;
  if (lines.size() > most_lines) {
    std::stable_sort(lines.begin(), lines.end(), [](const Field& a, const Field& b) {
      return side_of(a["cost"], "upper") > side_of(b["cost"], "upper");
    });
    chart.note = fmt::format("The {} costliest of {} lines. All are in calendar.csv.", most_lines,
                             lines.size());
    lines.resize(most_lines);
  }
  Series missions{Series::spans, "mission", "#cfdbe6"};
  Series blackouts{Series::spans, "blackout", colour::orange};
  Series inspections{Series::dots, "inspection", colour::blue};
  const auto add_span = [](Series& spans, double from, double to, double row) {
    spans.x.push_back(from);
    spans.upper.push_back(to);
    spans.y.push_back(row);
  };
  for (const Field& line : lines) {
    const auto row = static_cast<double>(chart.y.names.size());
    chart.y.names.push_back(line["name"].text());
    add_span(missions, 0, line["mission_years"].number(), row);
    for (const double year : line["blackout_years"].numbers()) {
      if (year <= static_cast<double>(summary["years"].size()))
        add_span(blackouts, year - 1, year, row);
    }
    for (const double time : line["times"].numbers()) inspections.x.push_back(time);
    inspections.y.resize(inspections.x.size(), row);
  }
  for (const Series& series : {missions, blackouts, inspections}) {
    if (!series.x.empty()) chart.add(series);
  }
  return chart;
}

Chart yearly_chart(const std::vector<Field>& years, const std::string& key, const char* title,
                   const Axis& y) {
  const std::vector<double> x = numbers_at(years, "year");
  Chart chart{title,
              {"Year", Axis::whole},
              y,
              {{Series::bars, "this calendar", colour::blue, x, numbers_at(years, key)}}};
  Series cycle{Series::dots, "fixed cycle", colour::grey, x, numbers_at(years, "cycle_" + key)};
  std::replace(cycle.y.begin(), cycle.y.end(), 0.0, static_cast<double>(NAN));
  if (years[0]["cycle_" + key]) chart.add(cycle);
  Series limit{Series::dashed, "limit", colour::red};
  for (const Field& year : years) {
    limit.x.insert(limit.x.end(), {year["year"].number() - 0.5, year["year"].number() + 0.5});
    limit.y.resize(limit.x.size(), year["max_" + key].number());
  }
  if (years[0]["max_" + key]) chart.add(limit);
  return chart;
}

Grid lines_grid(const std::vector<Field>& lines) {
  Grid grid{"The lines",
            {"Line", "Inspect at years", "Digs", "Nominal cost", "Worst-case cost", "Upper Pf",
             "Limit on Pf"}};
  for (const Field& line : lines) {
    std::string times;
    for (const double time : line["times"].numbers())
      times += (times.empty() ? "" : ", ") + fixed(time, 1);
    if (!times.empty() && !line["technique"].text().empty())
      times += " by " + line["technique"].text();
    grid.add({line["name"].text(), times.empty() ? "never" : times, figure(line["dig_count"]),
              with_error(line["cost"]["nominal"]), with_error(line["cost"]["upper"]),
              with_error(line["pf"]["upper"]), figure(line["max_pf"])});
  }
  return grid;
}

}  // namespace

void write_fleet(const Field& summary, Page& page) {
  const std::vector<Field> lines = summary["lines"].items();
  const std::vector<Field> years = summary["years"].items();
  if (lines.empty() || years.empty()) return;
  answer_fleet(summary, page);
  page.section("The calendar");
  page.show(calendar_chart(summary, lines));
  page.show(
      yearly_chart(years, "inspections", "Inspections each year", {"Inspections", Axis::counts}));
  page.show(yearly_chart(years, "spend", "Spending each year",
                         {"Spend (deck's currency)", Axis::from_zero}));
  if (years[0]["digs"])
    page.show(yearly_chart(years, "digs", "Digs each year", {"Digs", Axis::counts}));
  page.show(lines_grid(lines));
}

}  // namespace pipebound::io::report
