#include "app/study_text.hpp"

#include <fmt/core.h>

#include <set>

#include "app/text_table.hpp"

namespace pipebound::app {
namespace {

using io::Json;

std::string tolerable_text(const Json& summary) {
  std::string text;
  std::set<std::string> said;
  for (const Json& own : summary["cases"]) {
    if (!own.contains("tolerable_imprecision")) continue;
    const Json& level = own["tolerable_imprecision"];
    std::string line =
        fmt::format("  {}: ", own.contains("schedules") ? "the schedule for " + case_title(own)
                                                        : own["model"].get<std::string>());
    if (level.is_null()) {
      line += "none; the limit is not met even at 0%";
    } else if (own["tolerable_imprecision_status"] == "approximate") {
      line += "at least " + percent(level);
    } else {
      line += fmt::format("{}{} ±{:.1g}%", percent(level),
                          own["tolerable_imprecision_status"] == "missed" ? "!" : "",
                          100 * own["tolerable_imprecision_se"].get<double>());
    }
    if (said.insert(line).second) text += line + "\n";
  }
  if (text.empty()) return text;
  return fmt::format("\nGreatest imprecision at which the upper Pf stays within {:g}\n{}",
                     summary["settings"]["max_pf"].get<double>(), text);
}

std::string if_known_text(const Json& own) {
  if (!own.contains("if_known")) return "";
  std::vector<Json> entries = own["if_known"];
  const bool has_cost = entries.front().contains("cost");
  const auto worst = [has_cost](const Json& entry) {
    return entry[has_cost ? "cost" : "pf"]["upper"]["value"].get<double>();
  };
  std::stable_sort(entries.begin(), entries.end(),
                   [&](const Json& a, const Json& b) { return worst(a) < worst(b); });
  std::vector<std::string> headings{"if this were known", "Pf"};
  if (has_cost) headings.emplace_back("cost");
  TextTable table(headings);
  for (const Json& entry : entries) {
    std::vector<std::string> cells{entry["variable"], figure_range(entry["pf"])};
    if (has_cost) cells.push_back(figure_range(entry["cost"]));
    table.add_row(cells);
  }
  return fmt::format("\nWhat to measure next, for {}, most useful first\n{}", case_title(own),
                     table.text());
}

std::string spread_text(const Json& summary) {
  if (!summary.contains("spread")) return "";
  TextTable table({"imprecision", "of", "between codes, nominal", "within one code, widest"});
  for (const Json& level : summary["spread"]) {
    for (const auto& [key, name] : {std::pair{"pf", "Pf"}, {"cost", "cost"}}) {
      if (!level.contains(key)) continue;
      table.add_row({percent(level["imprecision"]), name, figure_range(level[key]["codes"]),
                     figure_range(level[key]["parameters"])});
    }
  }
  return "\nSpread from the choice of code and from the parameters\n" + table.text();
}

}  // namespace

std::string figure(const Json& estimate) {
  if (estimate.is_null()) return "";
  const double value = estimate["value"];
  const bool is_large = value >= 999.5 && value < 1e9;
  return (is_large ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value)) +
         (estimate["status"] == "missed" ? "!" : "");
}

std::string with_error(const Json& estimate) {
  const double value = estimate["value"];
  const double se = estimate["se"];
  if (estimate["status"] == "approximate") return figure(estimate) + " (approx.)";
  if (value == 0)
    return se > 0 ? fmt::format("{} ±{:.1g}", figure(estimate), se) : figure(estimate);
  return fmt::format("{} ±{:.1f}%", figure(estimate), std::max(100 * se / value, se > 0 ? 0.1 : 0));
}

std::string figure_range(const Json& bounds) {
  const std::string lower = figure(bounds["lower"]);
  const std::string upper = figure(bounds["upper"]);
  return lower == upper ? lower : lower + " to " + upper;
}

std::string percent(double fraction) { return fmt::format("{:.3g}%", 100 * fraction); }

std::string case_title(const Json& own) {
  const std::string model = own["model"];
  return fmt::format("{} at {} imprecision", model == "envelope" ? "all codes" : model,
                     percent(own["imprecision"]));
}

std::string imprecision_text(const Json& summary) {
  std::string text = spread_text(summary) + tolerable_text(summary);
  for (const Json& own : summary["cases"]) text += if_known_text(own);
  return text;
}

}  // namespace pipebound::app
