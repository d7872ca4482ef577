#include "app/terminal/fleet_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/terminal/study_text.hpp"
#include "app/terminal/text_table.hpp"

namespace pipebound::app {
namespace {

constexpr std::size_t most_lines_printed = 30;

std::string fleet_lines_text(const io::Json& lines) {
  TextTable table({"line", "inspect at years", "cost", "worst-case cost", "upper Pf"});
  for (std::size_t i = 0; i < std::min(lines.size(), most_lines_printed); ++i) {
    const io::Json& line = lines[i];
    const std::vector<double> times = line["times"];
    table.add_row({line["name"],
                   times.empty() ? "never" : fmt::format("{:.1f}", fmt::join(times, ", ")),
                   range_of(line["cost"]), with_error(line["cost"]["upper"]),
                   with_error(line["pf"]["upper"])});
  }
  if (lines.size() <= most_lines_printed) return table.text();
  return table.text() + fmt::format("and {} more in calendar.csv and line_costs.csv\n",
                                    lines.size() - most_lines_printed);
}

std::string fleet_years_text(const io::Json& years) {
  const auto limit = [](const io::Json& most) {
    return most.is_null() ? "" : fmt::format("{:.10g}", most.get<double>());
  };
  const bool has_digs = !years.empty() && years[0].contains("digs");
  std::vector<std::string> headings{"year", "inspections", "limit", "spend", "limit", ""};
  if (has_digs) headings.insert(headings.begin() + 1, "digs");
  TextTable table(headings);
  for (const io::Json& year : years) {
    std::vector<std::string> cells{year["year"].dump(),
                                   year["inspections"].dump(),
                                   limit(year["max_inspections"]),
                                   limit(year["spend"]),
                                   limit(year["max_spend"]),
                                   year["blackout"] == true ? "blackout" : ""};
    if (has_digs) cells.insert(cells.begin() + 1, year["digs"].dump());
    table.add_row(cells);
  }
  return table.text();
}

/// A difference, whose error may be as large as itself.
std::string difference_text(const io::Json& estimate) {
  io::Json size = estimate;
  size["value"] = std::abs(estimate["value"].get<double>());
  return fmt::format("{} ±{:.2g}", figure(Field(size)), estimate["se"].get<double>());
}

std::string cycle_text(const io::Json& cycle) {
  const double saving = cycle["saving"]["value"];
  const double cost = cycle["total_cost"]["upper"]["value"];
  std::string text = fmt::format(
      "A fixed {:g}-year cycle costs {} in the worst case; the calendar {} {} ({}){}.\n",
      cycle["years"].get<double>(), figure(Field(cycle["total_cost"]["upper"])),
      saving >= 0 ? "saves" : "costs", difference_text(cycle["saving"]),
      percent(cost > 0 ? std::abs(saving) / cost : 0), saving >= 0 ? "" : " more");
  if (cycle["within_budget"] == false)
    text += "  That cycle breaks the yearly limits or a blackout.\n";
  if (const int over = cycle["lines_over_limits"]; over > 0) {
    text += fmt::format("  That cycle leaves {} line(s) over their limits on failure.\n", over);
  }
  return text;
}

}  // namespace

std::string fleet_text(const io::Json& summary) {
  const io::Json& total = summary["total_cost"];
  std::string text = fleet_lines_text(summary["lines"]) + '\n' + fleet_years_text(summary["years"]);
  text += fmt::format("\nFleet cost: {} in the worst case, {} nominal, {} at best.\n",
                      with_error(total["upper"]), with_error(total["nominal"]),
                      with_error(total["lower"]));
  text += fmt::format("Optimality gap: {:.4f}% among the schedules tried{}.\n",
                      100 * summary["solver"]["gap"].get<double>(),
                      summary["stagger"] == true ? ", staggered ones included" : "");
  text += cycle_text(summary["cycle"]);
  if (const io::Json& extra = summary["one_more_inspection"]; !extra.is_null()) {
    text += fmt::format("One more inspection a year would save {} over the whole mission.\n",
                        difference_text(extra["saving"]));
  }
  return text;
}

}  // namespace pipebound::app
