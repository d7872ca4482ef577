#include "io/wording/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pipebound::io::wording {
namespace {

std::string instruction(const Field& schedule) {
  constexpr std::size_t most_dates_listed = 4;
  const std::vector<double> times = schedule["times"].numbers();
  if (times.empty()) return "Do not inspect.";
  std::string text =
      times.size() == 1 ? "Inspect once" : fmt::format("Inspect {} times", times.size());
  if (schedule["technique"]) text += " by " + schedule["technique"].text();
  bool regular = times.size() > most_dates_listed;
  for (std::size_t i = 0; i < times.size(); ++i) {
    regular = regular && std::abs(times[i] - static_cast<double>(i + 1) * times[0]) < 1e-6;
  }
  text += regular ? fmt::format(", every {:.3g} years", times[0])
                  : fmt::format(", at year{} {:.3g}", times.size() == 1 ? "" : "s",
                                fmt::join(times, ", "));
  if (schedule["criterion"])
    text += fmt::format(", repairing by \"{}\"", schedule["criterion"].text());
  return text + '.';
}

std::vector<std::string> caveats_on(const Field& plan_case, const Field& chosen,
                                    const std::string& rule) {
  std::vector<std::string> caveats;
  std::vector<std::string> ties;
  for (const Field& tie : plan_case["ties"][rule].items())
    ties.push_back(schedule_label(plan_case["schedules"].item(tie)));
  if (!ties.empty()) {
    caveats.push_back(
        fmt::format("Sampling error cannot tell it from {} inspections.", fmt::join(ties, " or ")));
  }
  if (!chosen["admissible"].is_true())
    caveats.emplace_back("In the worst case it does not meet the limits.");
  const std::vector<Field> all = plan_case["schedules"].items();
  const auto is_larger = [&](const Field& other) {
    return other["count"].number() > chosen["count"].number();
  };
  if (all.size() > 1 && std::none_of(all.begin(), all.end(), is_larger)) {
    caveats.emplace_back("No schedule with more inspections was tried, and one may be better.");
  }
  return caveats;
}

}  // namespace

std::string Advice::explanation() const {
  return fmt::format("{}{}{}", reason, caveats.empty() ? "" : " ", fmt::join(caveats, " "));
}

std::string merit_of(const Field& settings) {
  const std::string rule = settings["rule"].text();
  if (rule == "nominal") return "nominal cost";
  return fmt::format("worst-case {}{}", rule == "regret" ? "regret" : "cost",
                     settings["max_pf"] || settings["max_rate"] ? " within the limits" : "");
}

Advice advice_for(const Field& plan_case, const Field& settings, Naming naming) {
  const std::string title = case_title(plan_case, naming);
  Advice advice{fmt::format("No schedule meets the limits for {}.", title),
                "Try more inspections, a better technique or a stricter repair criterion.",
                {}};
  if (const Field chosen = plan_case["schedules"].item(plan_case["recommended"])) {
    const std::string merit = plan_case["schedules"].size() == 1
                                  ? "is the only schedule tried,"
                                  : "has the least " + merit_of(settings);
    advice = {instruction(chosen),
              fmt::format("That {} for {}. Its expected cost is {}, and the probability of failure "
                          "within {:g} years is {}.",
                          merit, title, range_of(chosen["cost"]), settings["years"].number(),
                          range_of(chosen["pf"])),
              caveats_on(plan_case, chosen, settings["rule"].text())};
  }
  if (plan_case["borderline"].is_true()) {
    advice.caveats.emplace_back(
        "A schedule lies within sampling error of a limit; lower solver.target_cov to settle it.");
  }
  return advice;
}

std::vector<std::string> doubts_about(const Field& summary) {
  std::vector<std::string> doubts;
  if (const double missed = summary["missed_targets"].number(); missed > 0) {
    doubts.push_back(counted(missed, "value") +
                     " missed the target error. Such values are marked ! in tables, × in plots and "
                     "\"missed\" in summary.json; raise solver.max_evaluations to reach it");
  }
  if (summary["solver"]["reached_gap"] && !summary["solver"]["reached_gap"].is_true()) {
    doubts.emplace_back(
        "the search stopped at fleet.max_nodes, short of fleet.gap; a cheaper calendar may exist");
  }
  for (const Field& line : summary["lines"].items()) {
    if (line["meets_limits"].is_true()) continue;
    doubts.push_back(
        fmt::format("\"{}\" met its limit when its schedule was chosen, but not on a fresh "
                    "estimate; lower its solver.target_cov to settle it",
                    line["name"].text()));
  }
  return doubts;
}

Rows tolerable_level_rows(const Field& summary, Naming naming) {
  Rows rows;
  for (const Field& study_case : summary["cases"].items()) {
    if (study_case["tolerable_imprecision"] == Field()) continue;
    const double level = study_case["tolerable_imprecision"].number();
    const std::string status = study_case["tolerable_imprecision_status"].text();
    const std::string model = study_case["model"].text();
    std::vector<std::string> cells{
        naming == Naming::key ? model : model_title(model),
        fmt::format("{}{} ±{:.1g}%", percent(level), status == "missed" ? "!" : "",
                    100 * study_case["tolerable_imprecision_se"].number())};
    if (study_case["schedules"]) cells[0] = "the schedule for " + case_title(study_case, naming);
    if (status == "approximate") cells[1] = "at least " + percent(level);
    if (std::isnan(level)) cells[1] = "none; the limit is not met even at 0%";
    if (rows.empty() || rows.back() != cells) rows.push_back(cells);
  }
  return rows;
}

Rows spread_rows(const Field& summary) {
  Rows rows;
  for (const Field& level : summary["spread"].items()) {
    for (const auto& [key, name] : {std::pair{"pf", "Pf"}, {"cost", "cost"}}) {
      if (!level[key]) continue;
      rows.push_back({percent(level["imprecision"].number()), name, range_of(level[key]["codes"]),
                      range_of(level[key]["parameters"])});
    }
  }
  return rows;
}

}  // namespace pipebound::io::wording
