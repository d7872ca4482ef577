// Corrosion growth from inspection runs whose defects are not matched one to one, after Dann and
// Maes, "Population-based approach to estimate corrosion growth in pipelines". Depths are in % of
// wall. docs/growth.md describes both methods.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipebound/evidence/fitted.hpp"
#include "pipebound/evidence/population.hpp"

namespace pipebound::evidence {

/// How an inspection tool turns true depths into reported ones.
struct InspectionTool {
  double detection_scale = 0;  ///< 0 if it misses nothing.
  double credible_depth = 0;   ///< 0 if it makes no false calls.
  double intercept = 0, slope = 1, sizing_sd = 0;
  double threshold = 0;

  double detection(double depth) const {
    return detection_scale > 0 ? -std::expm1(-depth / detection_scale) : 1;
  }
  double true_call(double reported) const {
    return credible_depth > 0 ? -std::expm1(-reported / credible_depth) : 1;
  }
};

/// A flatter tool tells next to nothing of depth.
inline constexpr double least_sizing_slope = 0.2;

/// A tool whose figures are known only to lie between those of two others, which share a threshold.
struct ToolRange {
  InspectionTool low, high;
  /// The true depth at which their `intercept` is the error of sizing. The slope turns about it.
  double pivot = 0;

  /// The figures that may be intervals.
  static constexpr std::array figures{&InspectionTool::intercept, &InspectionTool::slope,
                                      &InspectionTool::sizing_sd, &InspectionTool::detection_scale,
                                      &InspectionTool::credible_depth};
  /// For each of those, from −1 at the low end to 1 at the high end.
  using Place = std::array<double, figures.size()>;

  InspectionTool at(const Place& place) const;
  InspectionTool centre() const { return at({}); }
  bool is_exact() const;
};

struct InspectionRun {
  std::string name;
  double time = 0;  ///< In years, from any origin.
  InspectionTool tool;
  std::vector<double> depths;     ///< As reported, none below the threshold.
  std::vector<double> distances;  ///< In metres; may be empty.
};

/// A run with fewer depths than this cannot be analysed.
inline constexpr std::size_t fewest_reported_depths = 20;

enum class GrowthMethod { likelihood, stepwise };
inline constexpr std::array<std::string_view, 2> growth_method_names{"likelihood", "stepwise"};

struct GrowthOptions {
  GrowthMethod method = GrowthMethod::likelihood;
  double confidence = 0.95;
  bool same_count = true;  ///< Whether the runs must be of one number of defects.
  std::vector<double> forecast_years{1, 2, 5, 10, 15};  ///< After the last run.
  double critical_depth = 80;
};

/// Reported depths in bins, beside what the fit expects. The last bin has no upper edge.
struct ReportedHistogram {
  std::vector<double> lower_edges, observed, expected;
};

/// The true defects deeper than a run's threshold.
struct TruePopulation {
  Population population;
  Fitted count, mean, most_probable_largest;
  double false_calls = 0;
  ReportedHistogram reported;
};

struct GrowthForecast {
  double years = 0;
  Population population;  ///< Of the defects that were above the last run's threshold.
  Fitted exceedance;      ///< The chance that one of those is past the critical depth.
  Fitted count_past_critical, most_probable_largest;
};

enum class GrowthStatus { estimated, one_run, no_growth, shrinking, not_comparable, poor_fit };
inline constexpr std::array<std::string_view, 6> growth_status_names{
    "estimated", "one_run", "no_growth", "shrinking", "not_comparable", "poor_fit"};

struct GrowthEstimate {
  Fitted mean_rate, scale;
  std::vector<GrowthForecast> forecasts;
};

struct GrowthAnalysis {
  std::vector<TruePopulation> runs;  ///< In the order given.
  GrowthStatus status = GrowthStatus::estimated;
  std::optional<GrowthEstimate> growth;  ///< Only if `estimated`.
  std::vector<std::string> reasons;      ///< Why there is no estimate.
  std::vector<std::string> warnings;
};

/// Throws std::domain_error if a run has too few depths, or two runs have the same time.
GrowthAnalysis analyse_growth(const std::vector<InspectionRun>& runs,
                              const GrowthOptions& options = {});

/// The same with a range in the place of each run's tool. Values are those at the ranges' centres,
/// and each interval holds those that their ends give.
GrowthAnalysis analyse_growth(const std::vector<InspectionRun>& runs,
                              const std::vector<ToolRange>& tools, const GrowthOptions& options);

}  // namespace pipebound::evidence
