// The last run forecast from the earlier ones alone, and compared with what it found.
#pragma once

#include "evidence/matching/defect_growth.hpp"

namespace pipebound::evidence::matching {

/// Root-mean-square errors of the forecast readings, in % of wall.
struct ForecastErrors {
  std::size_t defects = 0;
  double model = 0, no_growth = 0;
  double own_rate = 0;    ///< From each defect's first and last earlier reading, if it has two.
  double model_mean = 0;  ///< The mean of the model's errors; positive if it forecast too deep.
  double coverage = 0;    ///< The share of the readings within the model's 80% intervals.
};

struct Unforetold {
  int anomaly = none;            ///< In the last run.
  std::optional<double> chance;  ///< That it would read so deep; empty if it was not seen before.
};

struct BackTest {
  Fitted rate;  ///< From the earlier runs.
  /// Of the defects that the last two runs share, and of those among them that are in a third.
  ForecastErrors all, seen_twice;
  double deep_forecast = 0;       ///< How many of the shared defects would read deep,
  std::size_t deep_observed = 0;  ///< how many did,
  std::size_t deep_listed = 0;    ///< and how many deep ones the last run has in all.
  std::vector<Unforetold> unforetold{};
};

/// `earlier` is the history without its last run. A reading of `deep` or more is deep. Empty if
/// the earlier runs give no rate, or the last two share no defect.
std::optional<BackTest> back_test(const History& earlier, const History& whole,
                                  const RateOptions& options, double deep);

}  // namespace pipebound::evidence::matching
