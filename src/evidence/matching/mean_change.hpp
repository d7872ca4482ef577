// How much deeper the anomalies read from each run to the next, on average.
#pragma once

#include <optional>

#include "evidence/matching/history.hpp"

namespace pipebound::evidence::matching {

struct MeanChange {
  double value = 0, se = 0;
  std::size_t pairs = 0;
};

/// From one run to the next. Each is empty if there are too few pairs.
struct RunChange {
  std::optional<MeanChange> corrosion, steady;
};

struct MeanChanges {
  std::vector<RunChange> by_step;
  double scatter_factor = 1;  ///< By which the tools scatter more than the deck says.
};

/// A pair is listed only if both its readings are above the threshold, so a plain mean of the
/// differences would be wrong. Each later reading is compared with the true depth behind the
/// earlier.
MeanChanges fit_mean_changes(const History& history);

}  // namespace pipebound::evidence::matching
