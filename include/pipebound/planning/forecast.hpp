// Probability of failure over time, with no maintenance.
#pragma once

#include "pipebound/planning/bounds.hpp"

namespace pipebound::planning {

/// Searches over imprecision stop here; one that did has the status `approximate`.
inline constexpr double greatest_level = 0.9;

struct HistoryPoint {
  double time = 0;
  Bounds pf{};
  std::optional<Bounds> failures{}, max_pf{};  ///< Of a line.
  std::optional<Estimate> rate{};              ///< Nominal failures in the year up to `time`.
};

/// The bounds if one imprecise variable were known to be at its nominal value.
struct IfKnown {
  std::string variable;
  Bounds pf;
  std::optional<Bounds> cost;
};

/// What every case of a study has: one model at one imprecision level.
struct Case {
  int model = 0;
  double level = 0;
  std::int64_t evaluations = 0;
  reliability::Method method = reliability::Method::line_sampling;  ///< Of the nominal estimates.
  int directions = 0;
  /// The greatest level at which the upper Pf meets `max_pf`; empty if none does, or there is none.
  std::optional<Estimate> tolerable_level{};
  std::vector<IfKnown> if_known{};
};

struct ForecastCase : Case {
  std::vector<HistoryPoint> history{};   ///< For a limit state, one point at time 0.
  std::optional<Bounds> peak_rate{};     ///< If there is a `max_rate`.
  std::vector<Estimate> by_feature{};    ///< Nominal Pf at the last report time.
  std::optional<Bounds> target_share{};  ///< If there is a target per km.
};

/// On all the limits on failures together; empty if none was tested.
std::optional<Verdict> verdict_on(const ForecastCase& study_case, const Study& study);

/// For each study its cases, by model and then by level.
std::vector<std::vector<ForecastCase>> forecast(const std::vector<Study>& studies,
                                                const Executor& executor = perform_here);

}  // namespace pipebound::planning
