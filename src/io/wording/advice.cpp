#include "io/wording/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/wording/digs.hpp"

namespace pipebound::io::wording {
namespace {

std::string inspection_instruction(const Field& schedule) {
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
  std::vector<std::string> dates;
  for (const Field& date : schedule["dates"].items()) dates.push_back(date.text());
  if (regular) {
    text += fmt::format(", every {:.3g} years{}", times[0],
                        dates.empty() ? "" : " from " + dates.front());
  } else if (!dates.empty()) {
    text += ", on " + listed(dates);
  } else {
    text += fmt::format(", at year{} {:.3g}", times.size() == 1 ? "" : "s", fmt::join(times, ", "));
  }
  if (schedule["criterion"])
    text += fmt::format(", repairing by \"{}\"", schedule["criterion"].text());
  return text + '.';
}

std::string instruction(const Field& schedule) {
  const std::string digs = dig_instruction(schedule);
  return digs + (digs.empty() ? "" : " ") + inspection_instruction(schedule);
}

/// Why the schedule that comes nearest is not enough, what causes that, and where it would be.
std::string shortfall_text(const Field& plan_case, const Field& settings) {
  const Field shortfall = plan_case["shortfall"];
  const Field nearest = plan_case["schedules"].item(shortfall["schedule"]);
  const std::string quantity = shortfall["quantity"].text();
  if (quantity.empty()) {
    return nearest["longest_interval"].number() > settings["max_interval"].number() * (1 + 1e-9)
               ? fmt::format("Every schedule has more than {} years without an inspection.",
                             figure(settings["max_interval"]))
               : "The digs that are needed do not fit within digs.per_year.";
  }
  const Field bounds = nearest[quantity];
  std::string text =
      fmt::format("At best, with {}, ", counted(nearest["count"].number(), "inspection"));
  text += quantity == "target_share"
              ? "the line reaches " + peak_text(bounds["upper"]) + '.'
              : fmt::format("the upper {} is {}, which is above {}.",
                            quantity == "pf" ? "probability of failure" : "yearly rate",
                            figure(bounds["upper"]), figure(shortfall["limit"]));
  std::vector<std::string> causes;
  for (const Field& variable : shortfall["variables"].items()) causes.push_back(variable.text());
  if (bounds["nominal"]["value"].number() > shortfall["limit"].number()) {
    text += " It is too high even with every interval at its centre.";
    if (!causes.empty()) text += fmt::format(" The intervals of {} make it worse.", listed(causes));
  } else {
    text += fmt::format(" The intervals{} cause this: at their centres it is {}.",
                        causes.empty() ? "" : " of " + listed(causes), figure(bounds["nominal"]));
  }
  if (const Field level = shortfall["workable_imprecision"]) {
    text += fmt::format(" A schedule works up to an imprecision of {}.",
                        percent(level["value"].number()));
  } else if (plan_case["imprecision"].number() > 0) {
    text += " No level of imprecision was found at which a schedule works.";
  }
  return text;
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
  if (chosen["admissible"].is_true() && chosen["limits"].text() == "undecided" &&
      chosen["cost"]["upper"]["enclosure"])
    caveats.emplace_back(
        "It meets the limits at the worst point found, but that is not proved for the whole box.");
  if (const std::string edge = edge_of_counts(plan_case, rule); !edge.empty())
    caveats.push_back(edge);
  return caveats;
}

}  // namespace

std::string Advice::explanation() const {
  return fmt::format("{}{}{}", reason, caveats.empty() ? "" : " ", fmt::join(caveats, " "));
}

std::string edge_of_counts(const Field& plan_case, const std::string& rule) {
  const Field all = plan_case["schedules"];
  const Field chosen = all.item(plan_case["recommended"]);
  if (!chosen || all.size() + plan_case["dropped"].size() < 2) return "";
  std::vector<double> counts;
  for (const Field& list : {all, plan_case["dropped"]}) {
    for (const Field& schedule : list.items()) counts.push_back(schedule["count"].number());
  }
  const auto [fewest, most] = std::minmax_element(counts.begin(), counts.end());
  std::vector<double> best{chosen["count"].number()};
  for (const Field& tie : plan_case["ties"][rule].items())
    best.push_back(all.item(tie)["count"].number());
  if (std::count(best.begin(), best.end(), *most) > 0) {
    return best.front() == *most
               ? "No schedule with more inspections was tried, and one may be better."
               : "It ties with the most inspections that were tried, and more may be better.";
  }
  return *fewest > 0 && std::count(best.begin(), best.end(), *fewest) > 0
             ? fmt::format("No schedule with fewer than {} was tried, and one may be better.",
                           counted(*fewest, "inspection"))
             : "";
}

std::string merit_of(const Field& settings) {
  const std::string rule = settings["rule"].text();
  if (rule == "nominal") return "nominal cost";
  return fmt::format("worst-case {}{}", rule == "regret" ? "regret" : "cost",
                     limits_in(settings).empty() ? "" : " within the limits");
}

Advice advice_for(const Field& plan_case, const Field& settings, Naming naming) {
  const std::string title = case_title(plan_case, naming);
  Advice advice{fmt::format("No schedule meets the limits for {}.", title),
                "Try more inspections, a better technique or a stricter repair criterion.",
                {}};
  if (const Field chosen = plan_case["schedules"].item(plan_case["recommended"])) {
    const std::string merit = plan_case["schedules"].size() + plan_case["dropped"].size() == 1
                                  ? "is the only schedule tried,"
                                  : "has the least " + merit_of(settings);
    advice = {instruction(chosen),
              fmt::format("That {} for {}. Its expected cost is {}, and the probability of failure "
                          "within {:g} years is {}.",
                          merit, title, range_of(chosen["cost"]), settings["years"].number(),
                          range_of(chosen["pf"])),
              caveats_on(plan_case, chosen, settings["rule"].text())};
  }
  if (const Field latest = plan_case["latest_next_run"]) {
    advice.reason +=
        fmt::format(" The limits hold without an inspection until {}.",
                    latest["date"] ? latest["date"].text() : "year " + figure(latest["time"]));
  }
  if (plan_case["controls_risk"] && !plan_case["controls_risk"].is_true()) {
    const std::string why = plan_case["shortfall"] ? shortfall_text(plan_case, settings) + ' ' : "";
    advice = plan_case["recommended"]
                 ? Advice{fmt::format("No schedule controls the risk for {}.", title),
                          fmt::format("{}For cost alone: {} {}", why, advice.action, advice.reason),
                          advice.caveats}
                 : Advice{advice.action, why + advice.reason, advice.caveats};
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
  if (const double open = summary["open_enclosures"].number();
      open > 0 && summary["settings"]["enclose"].text() == "all") {
    doubts.push_back(
        counted(open, "bound") +
        " got no outer bound within solver.gap; \"why\" in summary.json gives each cause");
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

Rows advice_by_level_rows(const Field& summary, Naming naming) {
  Rows rows{{"case", "advice"}};
  for (const Field& plan_case : summary[summary["envelope"] ? "envelope" : "cases"].items())
    rows.push_back(
        {case_title(plan_case, naming), advice_for(plan_case, summary["settings"], naming).action});
  return rows;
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
