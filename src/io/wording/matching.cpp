#include "io/wording/matching.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace pipebound::io::wording {
namespace {

/// Of a list that summary.json has in full.
constexpr std::size_t most_rows_shown = 15;
/// With more false matches, a defect's own history says little.
constexpr double many_false_matches = 0.15;
/// Odometers differ by less, unless one listing's unit is wrong.
constexpr double greatest_odometer_error = 0.1;
/// Of intervals that should cover 80%.
constexpr double least_fair_coverage = 0.7;

std::string run_pair_title(const Field& pair) {
  return pair["earlier"].text() + " to " + pair["later"].text();
}

std::string metres_of(const Field& span) {
  return from_to(fixed(span["from"].number(), 0), fixed(span["to"].number(), 0));
}

std::string change_text(const Field& change) {
  return change ? fmt::format("{} ± {}", fixed(change["value"].number(), 2),
                              fixed(change["se"].number(), 2))
                : "too few";
}

}  // namespace

Advice matched_growth(const Field& summary) {
  const Field growth = summary["growth"];
  if (!growth["mean_rate"])
    return {"These runs give no growth rate.",
            "Too few defects were matched between any two runs in a row.",
            {}};
  const std::string confidence = percent(growth["confidence"].number());
  Advice advice{fmt::format("Defects deepen by {}% of the wall a year on average.",
                            figure(growth["mean_rate"])),
                fmt::format("The {} confidence interval is {}.", confidence,
                            interval_of(growth, "mean_rate")),
                {}};
  if (growth["status"].text() == "imprecise") {
    advice.action = "These runs give no precise growth rate.";
    advice.reason = fmt::format(
        "With {} confidence it is {}% of the wall a year. Growth cannot be told well from the "
        "tools' "
        "sizing errors; digs that verify the tools would narrow it.",
        confidence, interval_of(growth, "mean_rate"));
  }
  advice.caveats.push_back(
      growth["fragment"]
          ? fmt::format("A deck can include {} to give each defect its own depth and rate.",
                        growth["fragment"].text())
          : "No wall thickness is known; set growth.wall to get defects.csv and its deck "
            "fragment.");
  return advice;
}

Rows run_pair_rows(const Field& summary) {
  Rows rows;
  const std::vector<Field> pairs = summary["comparisons"].items();
  const auto add = [&](const char* label, const std::function<std::string(const Field&)>& cell) {
    rows.push_back({label});
    for (const Field& pair : pairs) rows.back().push_back(cell(pair));
  };
  add("runs", run_pair_title);
  add("shared pipe (m)", [](const Field& pair) { return metres_of(pair["overlap"]); });
  add("welds aligned", [](const Field& pair) {
    return figure(pair["welds"]) + (pair["reversed"].is_true() ? ", in reverse" : "");
  });
  add("clock offset (degrees)", [](const Field& pair) {
    return fixed(pair["clock_offset"].number(), 0) +
           (pair["clock_mirrored"].is_true() ? ", mirrored" : "");
  });
  add("defects matched", [](const Field& pair) { return figure(pair["later_fates"]["matched"]); });
  add("of which likely false",
      [](const Field& pair) { return fixed(100 * pair["false_share"].number(), 1) + "%"; });
  add("new", [](const Field& pair) { return figure(pair["later_fates"]["new"]); });
  add("repaired", [](const Field& pair) { return figure(pair["earlier_fates"]["repaired"]); });
  for (const auto& [label, key] :
       {std::pair{"without a partner, as missed (earlier, later)", "missed"},
        {"further pits of a cluster", "in_cluster"},
        {"unmatched", "unmatched"}}) {
    add(label, [fate = key](const Field& pair) {
      return figure(pair["earlier_fates"][fate]) + ", " + figure(pair["later_fates"][fate]);
    });
  }
  if (!summary["growth"]["mean_rate"]) return rows;
  add("corrosion reads deeper by (% of wall)",
      [](const Field& pair) { return change_text(pair["corrosion_change"]); });
  add("manufacturing anomalies by",
      [](const Field& pair) { return change_text(pair["manufacturing_change"]); });
  add("bias of the later tool against the earlier",
      [](const Field& pair) { return fitted_text(pair, "bias"); });
  return rows;
}

Rows stretch_rows(const Field& summary) {
  Rows rows{{"runs", "stretch (m)", "finding"}};
  for (const Field& pair : summary["comparisons"].items()) {
    for (const Field& blind : pair["blind"].items()) {
      rows.push_back({run_pair_title(pair), metres_of(blind),
                      fmt::format("{} has no corrosion, and the other run {}", blind["run"].text(),
                                  counted(blind["features"].number(), "feature"))});
    }
    const Field replaced = pair["replaced"];
    for (std::size_t i = 0; i < std::min(replaced.size(), most_rows_shown); ++i)
      rows.push_back({run_pair_title(pair), metres_of(replaced.item(i)), "the pipe was replaced"});
    if (replaced.size() > most_rows_shown)
      rows.push_back({run_pair_title(pair), "",
                      fmt::format("and in {} more places", replaced.size() - most_rows_shown)});
  }
  return rows;
}

Rows fast_joint_rows(const Field& growth) {
  std::vector<Field> joints = growth["fast_joints"].items();
  std::stable_sort(joints.begin(), joints.end(), [](const Field& a, const Field& b) {
    return a["rate"].number() > b["rate"].number();
  });
  joints.resize(std::min(joints.size(), most_rows_shown));
  Rows rows{{"upstream weld (m)", "matched defects", "rate (% of wall a year)", "sd"}};
  for (const Field& joint : joints)
    rows.push_back({fixed(joint["distance"].number(), 2), figure(joint["pairs"]),
                    figure(joint["rate"]), figure(joint["rate_sd"])});
  return rows;
}

Rows back_test_rows(const Field& back_test) {
  Rows rows{{"defects", "count", "this model", "no growth", "own rate", "within the 80% interval"}};
  for (const auto& [label, errors] : {std::pair{"in the last two runs", back_test},
                                      {"also in an earlier run", back_test["seen_twice"]}}) {
    if (!errors) continue;
    rows.push_back({label, figure(errors["defects"]), figure(errors["error"]),
                    figure(errors["error_no_growth"]), figure(errors["error_own_rate"]),
                    fixed(100 * errors["coverage"].number(), 0) + "%"});
  }
  return rows;
}

Rows unforetold_rows(const Field& back_test) {
  Rows rows{{"row", "distance (m)", "depth (% of wall)", "forecast chance"}};
  const Field features = back_test["unforetold"];
  for (std::size_t i = 0; i < std::min(features.size(), most_rows_shown); ++i) {
    const Field feature = features.item(i);
    rows.push_back({feature["row"].text(), fixed(feature["distance"].number(), 2),
                    figure(feature["depth"]),
                    feature["chance"] ? figure(feature["chance"]) : "not seen before"});
  }
  return rows;
}

std::string deep_features_text(const Field& back_test) {
  const Field deep = back_test["deep"];
  return fmt::format(
      "Of the matched defects, {} were forecast to read {}% deep or more, and {} did. The run has "
      "{} "
      "such features in all, and nothing foretold {} of them.",
      fixed(deep["forecast"].number(), 1), figure(deep["depth"]), figure(deep["observed"]),
      figure(deep["listed"]), back_test["unforetold"].size());
}

std::vector<std::string> match_warnings(const Field& summary) {
  std::vector<std::string> warnings;
  for (const Field& pair : summary["comparisons"].items()) {
    const auto warn = [&](const std::string& text) {
      warnings.push_back(run_pair_title(pair) + ": " + text);
    };
    if (std::abs(pair["odometer_scale"].number() - 1) > greatest_odometer_error) {
      warn(fmt::format(
          "the joints are {} times as long in the later run, so one listing's unit of distance is "
          "wrong; set its units.distance",
          figure(pair["odometer_scale"])));
    }
    if (pair["false_share"].number() > many_false_matches)
      warn(fmt::format("about {:.0f}% of the matches may be false",
                       100 * pair["false_share"].number()));
    for (const Field& blind : pair["blind"].items()) {
      if (blind["run"].text() != pair["later"].text()) continue;
      warn(fmt::format(
          "the later run reports no corrosion from {} m, where the earlier has {}. If it was "
          "blind there, its listing lacks them",
          metres_of(blind), counted(blind["features"].number(), "feature")));
    }
  }
  const Field test = summary["back_test"];
  if (test["coverage"].number() < least_fair_coverage) {
    warnings.push_back(
        fmt::format("in the back-test, the 80% intervals held only {:.0f}% of the readings, so the "
                    "spreads of depth and rate may be too small",
                    100 * test["coverage"].number()));
  }
  if (test["error"].number() > test["error_no_growth"].number()) {
    warnings.push_back(
        fmt::format("in the back-test, the forecast was worse than assuming no growth, and was {}% "
                    "of wall too {} on average",
                    figure(std::abs(test["mean_error"].number())),
                    test["mean_error"].number() > 0 ? "deep" : "shallow"));
  }
  return warnings;
}

}  // namespace pipebound::io::wording
