#include "app/plan_advice.hpp"

#include <fmt/format.h>

#include "app/study_text.hpp"

namespace pipebound::app {
namespace {

using io::Json;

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

}  // namespace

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

std::string schedule_label(const Json& own, const Json& index) {
  if (index.is_null()) return "none";
  const Json& schedule = own["schedules"][index.get<std::size_t>()];
  std::string label = schedule["count"].dump();
  for (const char* key : {"technique", "criterion"}) {
    if (!schedule.value(key, "").empty()) label += ", " + schedule[key].get<std::string>();
  }
  return label;
}

Json recommendation(const Json& summary) {
  const Json& own = most_cautious(summary);
  return {{"model", own["model"]},
          {"imprecision", own["imprecision"]},
          {"schedule", own["recommended"]},
          {"text", advice(own, summary["settings"])}};
}

}  // namespace pipebound::app
