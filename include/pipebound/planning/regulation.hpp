// A regulation's conditions for repair, as data, and what they demand of each defect.
// docs/rules.md describes the file that they are read from.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace pipebound::planning {

/// What a regulation asks about the land round a pipe. The defaults are the strictest.
struct Location {
  int location_class = 4;
  bool high_consequence = true;
};

/// What the operator calculates for a defect. The FPR is its failure pressure over the MAOP.
struct Severity {
  double relative_depth = 0, fpr = 0, erf = 0, maop = 0;
};

/// A defect meets it if every test that is set holds.
struct RuleCondition {
  std::string paragraph{}, response{};
  /// Years from discovery. Without it, the rule set gives no time, and the user must find it.
  std::optional<double> within{};
  std::optional<double> fpr_below{}, fpr_at_most{}, depth_above{}, erf_above{};
  std::vector<int> classes{};  ///< All, if empty.
  std::optional<bool> high_consequence{};
  std::string needs{};  ///< What else must be true, which a listing cannot settle.
  /// The paragraph, if any, by which a defect must be repaired before it grows to meet this.
  std::string foreseen_by{};

  [[nodiscard]] bool applies_at(const Location& location) const;
  [[nodiscard]] bool holds_for(const Severity& severity) const;
  [[nodiscard]] bool tests_pressure() const { return fpr_below || fpr_at_most || erf_above; }
  [[nodiscard]] bool tests_size() const { return tests_pressure() || depth_above; }
  [[nodiscard]] bool is_settled() const { return within && needs.empty(); }
};

/// The pressure until an immediate repair is made. The lowest of those that are set is taken.
struct PressureCut {
  std::string paragraph{};
  std::optional<double> share_of_maop{}, failure_pressure_over{};
  bool safe_pressure = false;
};

struct Reassessment {
  std::string paragraph{};
  double years = 0;
  std::optional<bool> high_consequence{};
};

struct RuleSet {
  std::string title{}, text_date{}, source{};
  std::vector<std::string> notes{};
  std::vector<RuleCondition> conditions{};
  std::optional<PressureCut> pressure_cut{};
  std::optional<Reassessment> reassessment{};
};

/// Conditions are named by their positions in the rule set.
struct RuleResponse {
  std::optional<int> met{};       ///< The settled one with the earliest deadline.
  std::optional<int> foreseen{};  ///< The one that it will meet first at its mean rate,
  double years_to_foreseen = 0;   ///< and when.
  std::vector<int> unsettled{};   ///< Those that could demand more, as far as its size goes.
  std::optional<double> pressure_cut{};
};

/// A rule set as it applies to one study.
struct Regulation {
  RuleSet set{};
  std::string file_name{}, file_text{};
  double discovery = 0;  ///< Years after the run; deadlines count from it.
  std::optional<std::chrono::sys_days> discovery_date{};
  std::optional<double> max_interval{};      ///< The rule set's, if it applies to this line,
  std::optional<double> own_max_interval{};  ///< and the deck's own.
  std::vector<RuleResponse> responses{};     ///< For each defect.

  [[nodiscard]] std::optional<double> due(const RuleResponse& response) const {
    return response.met ? std::optional(discovery + set.conditions[*response.met].within.value())
                        : std::nullopt;
  }
};

}  // namespace pipebound::planning
