#include "io/report/dig_sections.hpp"

#include <fmt/core.h>

#include "io/wording/digs.hpp"

namespace pipebound::io::report {
namespace {

Grid dig_sheet_grid(const Field& sheet, bool is_advised) {
  Grid grid{is_advised ? "Dig sheet" : "Dig sheet of a schedule that does not meet the limits",
            {"Due", "Joint", "Upstream weld (m)", "Defects", "Expose (m)", "Row", "Offset (m)",
             "Clock", "Depth (%)", "Length (mm)", "Width (mm)", "Reason"}};
  for (const Field& dig : sheet.items()) {
    const std::string due = dig["due_year"].number() == 0 ? "at once"
                            : dig["due_date"]             ? dig["due_date"].text()
                                                          : "year " + figure(dig["due_year"]);
    grid.add({due, dig["joint"].text(), fixed(dig["upstream_weld"].number(), 2),
              figure(dig["defects"]),
              from_to(fixed(dig["from"].number(), 2), fixed(dig["to"].number(), 2)),
              dig["row"].text(), fixed(dig["weld_offset"].number(), 2), dig["clock"].text(),
              fixed(dig["depth_percent"].number(), 0), fixed(dig["length"].number(), 0),
              fixed(dig["width"].number(), 0),
              dig["reason"].text() +
                  (dig["rule_due_date"] ? ", due " + dig["rule_due_date"].text() : "")});
  }
  grid.note =
      "The row, offset, clock position and sizes are those of each joint's main defect, as listed. "
      "The plan "
      "counts on the repair of every defect in the joint; dig_sheet.csv has them all.";
  grid.is_sheet = true;
  return grid;
}

Grid responses_grid(const Field& dig_list) {
  Grid grid{"What the rules demand of each defect",
            {"Row", "Joint", "Distance (m)", "Response", "Paragraph", "Due",
             "Pressure until then (MPa)", "Not settled"}};
  for (const Field& defect : dig_list.items()) {
    if (defect["response"].text().empty() && defect["unsettled"].text().empty()) continue;
    const std::string due = defect["due_date"]   ? defect["due_date"].text()
                            : defect["due_year"] ? "year " + figure(defect["due_year"])
                                                 : "";
    grid.add({defect["row"].text(), defect["joint"].text(), fixed(defect["distance"].number(), 2),
              defect["response"].text(), defect["paragraph"].text(), due,
              figure(defect["pressure_cut"]), defect["unsettled"].text()});
  }
  return grid;
}

}  // namespace

void show_digs(const Field& summary, const Field& schedule, Page& page) {
  if (!schedule["digs"]) return;
  page.rests_on(
      "Digs",
      fmt::format(
          "They were chosen to hold at {} of the box, by every code, and then estimated afresh. "
          "No other choice for these inspections is more than {}% cheaper at those points.",
          counted(schedule["dig_points"].number(), "worst point"),
          fixed(100 * schedule["dig_gap"].number(), 2)));
  page.section("The digs");
  Grid grounds = grid_with_headings("What each dig costs and avoids, at the worst point of the box",
                                    dig_rows(schedule, schedule["digs"].size()));
  grounds.note =
      "A dig pays if it avoids more than it costs, in failures and later repairs. The others are "
      "demanded by a "
      "rule or needed for a limit.";
  page.show(grounds);
  page.show(dig_sheet_grid(summary["dig_sheet"], schedule["admissible"].is_true()));
}

void show_rules(const Field& summary, Page& page) {
  const Field rules = summary["rules"];
  if (!rules) return;
  page.rests_on("Rules", rules_basis(rules));
  for (const std::string& demand : rule_demands(rules)) page.rests_on("By the rules", demand);
  page.section("The rules");
  page.show(
      grid_with_headings("Conditions that defects meet, or could meet", condition_rows(rules)));
  page.show(responses_grid(summary["dig_list"]));
}

}  // namespace pipebound::io::report
