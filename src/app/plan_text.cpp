#include "app/plan_text.hpp"

#include <fmt/format.h>

#include "app/study_text.hpp"
#include "app/text_table.hpp"

namespace pipebound::app {
namespace {

using io::Json;

/// Without an envelope, of the cases at the greatest level the one whose advice costs most.
const Json& most_cautious(const Json& study) {
  const Json& cases = study.contains("envelope") ? study["envelope"] : study["cases"];
  const auto caution = [](const Json& own) {
    const Json& chosen = own["recommended"];
    const double cost =
        chosen.is_null()
            ? HUGE_VAL
            : own["schedules"][chosen.get<std::size_t>()]["cost"]["upper"]["value"].get<double>();
    return std::pair(own["imprecision"].get<double>(), cost);
  };
  return *std::max_element(cases.begin(), cases.end(),
                           [&](const Json& a, const Json& b) { return caution(a) < caution(b); });
}

/// "4", or "4, guided waves" where there is a choice of technique or criterion.
std::string schedule_label(const Json& own, const Json& index) {
  if (index.is_null()) return "none";
  const Json& schedule = own["schedules"][index.get<std::size_t>()];
  std::string label = schedule["count"].dump();
  for (const char* key : {"technique", "criterion"}) {
    if (!schedule.value(key, "").empty()) label += ", " + schedule[key].get<std::string>();
  }
  return label;
}

std::string instruction(const Json& schedule) {
  const std::vector<double> times = schedule["times"];
  if (times.empty()) return "Do not inspect";
  std::string text =
      times.size() == 1 ? "Inspect once" : fmt::format("Inspect {} times", times.size());
  if (schedule.contains("technique")) text += " by " + schedule["technique"].get<std::string>();
  bool regular = times.size() > 4;
  for (std::size_t i = 0; i < times.size(); ++i) {
    regular = regular && std::abs(times[i] - static_cast<double>(i + 1) * times[0]) < 1e-6;
  }
  text += regular ? fmt::format(", every {:.3g} years", times[0])
                  : fmt::format(", at year{} {:.3g}", times.size() == 1 ? "" : "s",
                                fmt::join(times, ", "));
  if (schedule.contains("criterion"))
    text += fmt::format(", repairing by \"{}\"", schedule["criterion"].get<std::string>());
  return text;
}

std::string caveats(const Json& own, const std::string& rule) {
  std::string text;
  std::vector<std::string> ties;
  for (const Json& tie : own["ties"][rule]) ties.push_back(schedule_label(own, tie));
  if (!ties.empty())
    text +=
        fmt::format(" Sampling error cannot tell it from {} inspections.", fmt::join(ties, " or "));
  const Json& chosen = own["schedules"][own["recommended"].get<std::size_t>()];
  if (!chosen["admissible"].get<bool>()) text += " In the worst case it does not meet the limits.";
  const auto is_larger = [&](const Json& other) { return other["count"] > chosen["count"]; };
  if (own["schedules"].size() > 1 &&
      std::none_of(own["schedules"].begin(), own["schedules"].end(), is_larger)) {
    text += " No schedule with more inspections was tried, and one may be better.";
  }
  return text;
}

std::string advice(const Json& own, const Json& settings) {
  const std::string borderline = own["borderline"].get<bool>()
                                     ? " A schedule lies within sampling error of a limit; lower "
                                       "solver.target_cov to settle it."
                                     : "";
  if (own["recommended"].is_null()) {
    return fmt::format(
        "No schedule meets the limits for {}. Try more inspections, a better technique or a "
        "stricter repair criterion.{}",
        case_title(own), borderline);
  }
  const std::string rule = settings["rule"];
  const Json& schedule = own["schedules"][own["recommended"].get<std::size_t>()];
  const char* merit = rule == "robust" ? "worst-case cost"
                                       : (rule == "regret" ? "worst-case regret" : "nominal cost");
  const bool limited =
      rule != "nominal" && (!settings["max_pf"].is_null() || !settings["max_rate"].is_null());
  const std::string reason =
      own["schedules"].size() == 1
          ? fmt::format("That is the only schedule tried, for {}", case_title(own))
          : fmt::format("That has the least {}{} for {}", merit,
                        limited ? " within the limits" : "", case_title(own));
  return fmt::format(
      "{}. {}. Its expected cost is {}, and the probability of failure within {:g} years is "
      "{}.{}{}",
      instruction(schedule), reason, figure_range(schedule["cost"]),
      settings["years"].get<double>(), figure_range(schedule["pf"]), caveats(own, rule),
      borderline);
}

std::string schedule_table(const Json& own) {
  const bool is_line = own["schedules"][0].contains("max_pf");
  std::vector<std::string> headings{"inspections",  "Pf",         "repairs",
                                    "nominal cost", "upper cost", ""};
  if (is_line) headings.insert(headings.begin() + 2, {"worst defect's Pf", "failures"});
  TextTable table(headings);
  for (std::size_t i = 0; i < own["schedules"].size(); ++i) {
    const Json& schedule = own["schedules"][i];
    std::vector<std::string> notes;
    for (const auto& [rule, index] : own["optimum"].items()) {
      if (index == i) notes.push_back(rule + " optimum");
    }
    if (!schedule["admissible"].get<bool>()) notes.emplace_back("over the limit");
    std::vector<std::string> cells{schedule_label(own, i),
                                   figure_range(schedule["pf"]),
                                   figure_range(schedule["repairs"]),
                                   with_error(schedule["cost"]["nominal"]),
                                   with_error(schedule["cost"]["upper"]),
                                   fmt::format("{}", fmt::join(notes, ", "))};
    if (is_line)
      cells.insert(cells.begin() + 2,
                   {figure_range(schedule["max_pf"]), figure_range(schedule["failures"])});
    table.add_row(cells);
  }
  return fmt::format("Schedules for {}\n{}", case_title(own), table.text());
}

void add_optima(const Json& own, const std::string& title, TextTable& table) {
  std::vector<std::string> cells{title, schedule_label(own, own["optimum"]["nominal"]),
                                 schedule_label(own, own["optimum"]["robust"])};
  if (const Json& robust = own["optimum"]["robust"]; !robust.is_null()) {
    const Json& schedule = own["schedules"][robust.get<std::size_t>()];
    cells.insert(cells.end(),
                 {with_error(schedule["cost"]["upper"]), with_error(schedule["pf"]["upper"])});
  }
  table.add_row(cells);
}

std::string optima_table(const Json& summary) {
  TextTable table({"case", "nominal optimum", "robust optimum", "its upper cost", "its upper Pf"});
  for (const char* key : {"cases", "envelope"}) {
    if (!summary.contains(key)) continue;
    for (const Json& own : summary[key]) add_optima(own, case_title(own), table);
  }
  if (summary.contains("prior")) {
    for (const Json& own : summary["prior"]["cases"])
      add_optima(own, "prior: " + case_title(own), table);
  }
  if (summary.contains("sweep")) {
    for (const Json& point : summary["sweep"]["points"]) {
      add_optima(
          most_cautious(point),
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
    const Json& own = summary["cases"][0];
    text += fmt::format("  {}: {} inspections up to {}", change["model"].get<std::string>(),
                        schedule_label(own, change["from"]), percent(change["holds_up_to"]));
    text += change["changed_by"].is_null()
                ? " at least\n"
                : fmt::format(", {} at {}\n", schedule_label(own, change["to"]),
                              percent(change["changed_by"]));
  }
  return text;
}

std::string wrapped(std::string text) {
  constexpr std::size_t width = 96;
  for (std::size_t start = 0; start + width < text.size();) {
    const std::size_t space = text.rfind(' ', start + width);
    if (space == std::string::npos || space <= start) break;
    text[start = space] = '\n';
  }
  return text;
}

}  // namespace

Json recommendation(const Json& summary) {
  const Json& own = most_cautious(summary);
  return {{"model", own["model"]},
          {"imprecision", own["imprecision"]},
          {"schedule", own["recommended"]},
          {"text", advice(own, summary["settings"])}};
}

std::string plan_text(const Json& summary) {
  return schedule_table(most_cautious(summary)) + optima_table(summary) +
         imprecision_text(summary) + change_text(summary) + "\nRecommendation\n" +
         wrapped(summary["recommendation"]["text"]) + "\n";
}

}  // namespace pipebound::app
