// Each defect at its stated means, by each code, without sampling. docs/assess.md gives the rules.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "pipebound/pipe/dnv_partial_factors.hpp"
#include "pipebound/planning/study.hpp"
#include "planning/assess/effective_area.hpp"

namespace pipebound::planning {

struct AssessmentRules {
  double safety_factor = 1 / 0.72;  ///< One over the design factor.
  /// The repair criterion. Where its maop is 0, each defect's operating pressure stands in.
  pipe::RepairRule repair;
  std::optional<pipe::PartialFactorRule> dnv;
  std::optional<double> dnv_sizing_sd;  ///< Of depth/wall; otherwise from the study's technique.
  std::set<std::size_t>
      outside_codes;  ///< The listing's rows that are cracks, gouges or dents too.
  std::map<std::size_t, pipe::Profile> profiles;  ///< By the row of their feature.
  std::set<std::size_t>
      due_by_regulation;  ///< Rows, or 0 for the one defect of a study without any.
};

/// Nothing later than this many years is reported.
inline constexpr double assessment_horizon = 1000;

/// What cannot be known, or lies beyond the horizon, is empty.
struct CodeAssessment {
  std::optional<double> failure_pressure, safe_pressure, erf;
  std::optional<double> years_to_repair, years_to_failure;
  bool outside_range = false;
};

/// The most urgent first.
enum class DefectStatus { failed, outside_codes, outside_range, repair_now, acceptable };
inline constexpr std::array<std::string_view, 5> defect_status_names{
    "failed", "outside_codes", "outside_range", "repair_now", "acceptable"};

struct DefectAssessment {
  pipe::Pipe<> pipe;
  pipe::Defect<> defect;
  std::optional<double> maop;
  std::vector<CodeAssessment> codes;  ///< One for each of the study's models.

  std::optional<EffectiveArea> effective_area;  ///< If that is among them.

  // The worst over the codes.
  DefectStatus status = DefectStatus::acceptable;
  std::optional<double> erf, years_to_repair, years_to_failure;
  std::size_t rank = 0;  ///< In the dig list, from 1.

  std::optional<double> dnv_sizing_sd, dnv_pressure;
  std::optional<pipe::Combination> dnv_combined;
};

struct Assessment {
  std::vector<DefectAssessment> defects;  ///< In the listing's order.
  std::vector<std::size_t> dig_order;
};

/// The failure pressure that a defect would have at 0, 1, 2 … % of wall, as deep as the model is
/// meant for. Empty for `leak_only` and `custom`.
std::vector<double> pressure_by_percent_depth(pipe::Model model, const DefectAssessment& found);

/// Whether a feature that is not among the study's would be due for repair today, or has an ERF
/// above 1. One that cannot be assessed counts as due.
std::vector<bool> are_past_criterion(const Study& study, const AssessmentRules& rules,
                                     const std::vector<pipe::Feature>& features);

/// What a rule set demands of each defect, by the worst of the study's models and the operator's
/// own values for the pipe. `locations` has one for each. Throws std::domain_error as `assess`
/// does.
std::vector<RuleResponse> rule_responses(const Study& study, const AssessmentRules& rules,
                                         const RuleSet& set,
                                         const std::vector<Location>& locations);

/// Throws std::domain_error if neither the variables nor the listing give a value that is needed.
/// The rules must outlive the result.
Assessment assess(const Study& study, const AssessmentRules& rules);

}  // namespace pipebound::planning
