// Why a defect of one run has no partner in the run before or after it.
#pragma once

#include "evidence/matching/history.hpp"

namespace pipebound::evidence::matching {

enum class Fate {
  matched,
  in_cluster,  ///< One of the lesser pits of the other run's cluster.
  is_new,      ///< It appeared or grew past the threshold between the runs.
  missed,      ///< The other run could have listed it, and did not.
  repaired,    ///< It is under a sleeve in the later run, or its pipe was replaced.
  unmatched,   ///< The other run was blind or absent there, or its partner is in doubt.
};
inline constexpr std::array<std::string_view, 6> fate_names{"matched", "in_cluster", "new",
                                                            "missed",  "repaired",   "unmatched"};

/// For each anomaly of two runs in a row, as seen from the other.
struct Fates {
  Fates(const History& history, const RunPair& pair);

  std::vector<Fate> of_earlier, of_later;
  /// The share of the earlier run's clearly reportable defects that the later lacks. It is taken
  /// to be how often either run misses one.
  double miss_share = 0;
};

/// The chance that a defect of this true depth is detected, and is read above the threshold.
double chance_listed(const Readings& readings, const Belief& depth, double scatter_factor);

}  // namespace pipebound::evidence::matching
