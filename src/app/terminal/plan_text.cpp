#include "app/terminal/plan_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/terminal/study_text.hpp"
#include "app/terminal/text_table.hpp"
#include "io/wording/digs.hpp"
#include "io/wording/proofs.hpp"

namespace pipebound::app {
namespace {

using io::Json;

std::string label_at(const Field& plan_case, const Field& index) {
  return schedule_label(plan_case["schedules"].item(index));
}

/// The case that a study's `governing` names.
const Json& governing_case(const Json& study) {
  const Json& cases = study.contains("envelope") ? study["envelope"] : study["cases"];
  return *std::find_if(cases.begin(), cases.end(), [&](const Json& plan_case) {
    return plan_case["model"] == study["governing"]["model"] &&
           plan_case["imprecision"] == study["governing"]["imprecision"];
  });
}

std::string schedule_table(const Json& plan_case) {
  const bool is_line = plan_case["schedules"][0].contains("max_pf");
  std::vector<std::string> headings{"inspections",  "Pf",         "repairs",
                                    "nominal cost", "upper cost", ""};
  if (is_line) headings.insert(headings.begin() + 2, {"worst defect's Pf", "failures"});
  const Field first(plan_case["schedules"][0]);
  if (first["target_share"]) headings.insert(headings.end() - 3, "share of target");
  if (first["digs"]) headings.insert(headings.begin() + 1, "digs");
  TextTable table(headings);
  for (std::size_t i = 0; i < plan_case["schedules"].size(); ++i) {
    const Json& schedule = plan_case["schedules"][i];
    std::vector<std::string> notes;
    for (const auto& [rule, index] : plan_case["optimum"].items()) {
      if (index == i) notes.push_back(rule + " optimum");
    }
    if (!schedule["admissible"].get<bool>()) notes.emplace_back("over the limit");
    std::vector<std::string> cells{schedule_label(schedule),
                                   range_of(schedule["pf"]),
                                   range_of(schedule["repairs"]),
                                   with_error(schedule["cost"]["nominal"]),
                                   with_error(schedule["cost"]["upper"]),
                                   fmt::format("{}", fmt::join(notes, ", "))};
    if (is_line)
      cells.insert(cells.begin() + 2,
                   {range_of(schedule["max_pf"]), range_of(schedule["failures"])});
    if (first["target_share"]) cells.insert(cells.end() - 3, range_of(schedule["target_share"]));
    if (first["digs"]) cells.insert(cells.begin() + 1, schedule["dig_count"].dump());
    table.add_row(cells);
  }
  return fmt::format("Schedules for {}\n{}", keyed_title(plan_case), table.text());
}

void add_optima(const Json& plan_case, const std::string& title, TextTable& table) {
  std::vector<std::string> cells{title, label_at(plan_case, plan_case["optimum"]["nominal"]),
                                 label_at(plan_case, plan_case["optimum"]["robust"])};
  if (const Json& robust = plan_case["optimum"]["robust"]; !robust.is_null()) {
    const Json& schedule = plan_case["schedules"][robust.get<std::size_t>()];
    cells.insert(cells.end(),
                 {with_error(schedule["cost"]["upper"]), with_error(schedule["pf"]["upper"])});
  }
  table.add_row(cells);
}

std::string optima_table(const Json& summary) {
  TextTable table({"case", "nominal optimum", "robust optimum", "its upper cost", "its upper Pf"});
  for (const char* key : {"cases", "envelope"}) {
    if (!summary.contains(key)) continue;
    for (const Json& plan_case : summary[key]) add_optima(plan_case, keyed_title(plan_case), table);
  }
  if (summary.contains("prior")) {
    for (const Json& plan_case : summary["prior"]["cases"])
      add_optima(plan_case, "prior: " + keyed_title(plan_case), table);
  }
  if (summary.contains("sweep")) {
    for (const Json& point : summary["sweep"]["points"]) {
      add_optima(
          governing_case(point),
          fmt::format("{} = {}", summary["sweep"]["key"].get<std::string>(), point["value"].dump()),
          table);
    }
  }
  return "\nBest number of inspections\n" + table.text();
}

std::string change_text(const Json& summary) {
  if (!summary.contains("schedule_change")) return "";
  std::string text = "\nImprecision at which the robust optimum changes\n";
  for (const Json& change : summary["schedule_change"]) {
    const Json& plan_case = summary["cases"][0];
    text += fmt::format("  {}: {} inspections up to {}", change["model"].get<std::string>(),
                        label_at(plan_case, change["from"]), percent(change["holds_up_to"]));
    text += change["changed_by"].is_null()
                ? " at least\n"
                : fmt::format(", {} at {}\n", label_at(plan_case, change["to"]),
                              percent(change["changed_by"]));
  }
  return text;
}

std::string digs_text(const Field& schedule) {
  constexpr std::size_t most_printed = 15;
  const std::size_t count = schedule["digs"].size();
  return titled_table(
      count > most_printed
          ? fmt::format("The first {} of the {} digs in dig_sheet.csv", most_printed, count)
          : "Digs",
      dig_rows(schedule, most_printed));
}

}  // namespace

Json recommendation(const Json& summary) {
  const Json& plan_case = governing_case(summary);
  const Advice advice = advice_for(plan_case, summary["settings"], Naming::key);
  Json by_level = Json::array();
  for (const Json& other : summary[summary.contains("envelope") ? "envelope" : "cases"]) {
    by_level.push_back({{"model", other["model"]},
                        {"imprecision", other["imprecision"]},
                        {"schedule", other["recommended"]},
                        {"action", advice_for(other, summary["settings"], Naming::key).action}});
  }
  return {{"model", plan_case["model"]},
          {"imprecision", plan_case["imprecision"]},
          {"schedule", plan_case["recommended"]},
          {"text", advice.action + ' ' + advice.explanation()},
          {"action", advice.action},
          {"reason", advice.reason},
          {"caveats", advice.caveats},
          {"controls_risk", plan_case["controls_risk"]},
          {"by_level", by_level}};
}

std::vector<std::string> plan_warnings(const Json& summary) {
  std::vector<std::string> warnings;
  if (!summary["recommendation"]["controls_risk"].get<bool>())
    warnings.push_back(summary["recommendation"]["action"]);
  if (std::string edge = edge_of_counts(governing_case(summary), summary["settings"]["rule"]);
      !edge.empty())
    warnings.push_back("the optimum lies at the edge of the counts tried. " + edge);
  return warnings;
}

std::string plan_text(const Json& summary) {
  const Json& plan_case = governing_case(summary);
  const Field shown = Field(plan_case)["schedules"].item(Field(plan_case["shown"]));
  std::string text = schedule_table(plan_case) + optima_table(summary) + imprecision_text(summary) +
                     change_text(summary);
  if (const Rows rows = advice_by_level_rows(summary, Naming::key); rows.size() > 2)
    text += titled_table("Advice for each level of imprecision", rows);
  text += rules_text(summary);
  if (const std::string effect = rules_effect(plan_case); !effect.empty())
    text += wrapped(effect) + '\n';
  text += digs_text(shown);
  if (const std::string proof = plan_proof_text(plan_case, summary["settings"]); !proof.empty())
    text += "\nOuter bounds\n" + wrapped(proof) + '\n';
  text += "\nRecommendation\n" + wrapped(summary["recommendation"]["text"]) + '\n';
  if (shown["target_share"] && shown["admissible"].is_true())
    text += wrapped(worst_share_text(shown["target_share"])) + '\n';
  return text;
}

}  // namespace pipebound::app
