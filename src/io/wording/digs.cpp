#include "io/wording/digs.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pipebound::io::wording {
namespace {

std::string when_to_dig(const Field& dig) {
  if (dig["time"].number() == 0) return "at once";
  return dig["date"] ? "by " + dig["date"].text() : "by year " + figure(dig["time"]);
}

std::string plus_or_minus(const Field& estimate) {
  return fmt::format("{} ±{:.2g}", figure(estimate["value"]), estimate["se"].number());
}

}  // namespace

std::string dig_instruction(const Field& schedule) {
  if (!schedule["digs"]) return "";
  const std::vector<Field> digs = schedule["digs"].items();
  if (digs.empty()) return "Dig nothing before the next inspection.";
  std::vector<std::string> parts;
  for (std::size_t first = 0, end = 0; first < digs.size(); first = end) {
    while (end < digs.size() && digs[end]["time"].number() == digs[first]["time"].number()) ++end;
    parts.push_back(fmt::format("{} {}", end - first, when_to_dig(digs[first])));
  }
  const std::string all = "Dig " + counted(static_cast<double>(digs.size()), "joint");
  return parts.size() == 1 ? fmt::format("{} {}.", all, when_to_dig(digs.front()))
                           : fmt::format("{}: {}.", all, listed(parts));
}

std::string peak_text(const Field& side) {
  const Field peak = side["peak"];
  return fmt::format("{} times the target, with {} {} a km in year {}, from {} to {} m",
                     figure(side), figure(peak["rate_per_km"]), peak["of"].text(),
                     peak["year"].text(), fixed(peak["from"].number(), 0),
                     fixed(peak["to"].number(), 0));
}

std::string worst_share_text(const Field& share) {
  return "In the worst case the line reaches " + peak_text(share["upper"]) + '.';
}

std::vector<std::string> limits_in(const Field& settings) {
  std::vector<std::string> limits;
  if (settings["max_pf"]) limits.push_back("an upper Pf of " + figure(settings["max_pf"]));
  if (settings["max_rate"])
    limits.push_back(figure(settings["max_rate"]) + " failures in any year");
  const Field targets = settings["targets"];
  for (const char* kind : {"failures", "leaks", "bursts"}) {
    if (targets[kind])
      limits.push_back(fmt::format("{} {} a km and a year over any {} m", figure(targets[kind]),
                                   kind, figure(targets["window"])));
  }
  if (targets["stretches"].number() > 0) limits.emplace_back("the stretches' own targets");
  if (settings["max_interval"])
    limits.push_back(figure(settings["max_interval"]) + " years without an inspection");
  if (settings["digs_per_year"])
    limits.push_back(counted(settings["digs_per_year"].number(), "dig") + " a year");
  return limits;
}

Rows dig_rows(const Field& schedule, std::size_t most) {
  Rows rows{{"joint", "when", "reason", "cost", "cost avoided", "failures avoided"}};
  for (std::size_t k = 0; k < std::min(schedule["digs"].size(), most); ++k) {
    const Field dig = schedule["digs"].item(k);
    rows.push_back({dig["joint"].text(), when_to_dig(dig), dig["reason"].text(),
                    figure(dig["cost"]), plus_or_minus(dig["cost_avoided"]),
                    plus_or_minus(dig["failures_avoided"])});
  }
  return rows;
}

Rows condition_rows(const Field& rules) {
  Rows rows{{"paragraph", "response", "defects", "settled by the listing"}};
  for (const Field& condition : rules["conditions"].items()) {
    if (condition["defects"].number() == 0) continue;
    const std::string needs = condition["needs"].text();
    rows.push_back({condition["paragraph"].text(), condition["response"].text(),
                    condition["defects"] ? figure(condition["defects"]) : "any",
                    needs.empty() ? "yes" : "no; it needs " + needs});
  }
  return rows;
}

std::string rules_basis(const Field& rules) {
  std::string text = fmt::format(
      "{}, by the text of {}. Check the rule file against the text in force: these results "
      "do not show compliance.",
      rules["title"].text(), rules["text_date"].text());
  for (const Field& note : rules["notes"].items()) text += ' ' + note.text();
  return text;
}

std::vector<std::string> rule_demands(const Field& rules) {
  std::vector<std::string> demands;
  if (const Field cut = rules["pressure_cut"]) {
    demands.push_back(
        fmt::format("Until the immediate repairs are made, {} demands a lower pressure: {} MPa at "
                    "the worst defect.",
                    cut["paragraph"].text(), figure(cut["pressure"])));
  }
  if (const Field next = rules["reassessment"]) {
    demands.push_back(fmt::format(
        "{} demands the next assessment {}.", next["paragraph"].text(),
        next["date"] ? "by " + next["date"].text() : "within " + figure(next["years"]) + " years"));
  }
  return demands;
}

std::string rules_effect(const Field& plan_case) {
  const Field effect = plan_case["rules_effect"];
  if (!effect) return "";
  const bool has_digs = effect["dig_count"].number() > 0;
  std::string text = "The rules demand no dig";
  if (has_digs) {
    text = fmt::format(
        "The rules demand {}, which add {} to the worst-case cost",
        counted(effect["dig_count"].number(), "dig"),
        plus_or_minus(plan_case["schedules"].item(plan_case["shown"])["added_by_rules"]));
  }
  if (effect["added_by_interval"]["value"].number() > 0)
    text += fmt::format(", and their longest interval adds {}",
                        plus_or_minus(effect["added_by_interval"]));
  text += fmt::format(
      ". With {} and the same inspections, the cost would be {} and the probability of failure {}",
      has_digs ? "those digs alone" : "no digs", range_of(effect["cost"]), range_of(effect["pf"]));
  if (effect["target_share"])
    text += ". The line would reach " + peak_text(effect["target_share"]["upper"]);
  return text + '.';
}

}  // namespace pipebound::io::wording
