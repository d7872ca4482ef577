// The depth and rate of every defect of the last run, with or without a partner.
#pragma once

#include "evidence/matching/defect_growth.hpp"
#include "evidence/matching/fates.hpp"

namespace pipebound::evidence::matching {

/// In % of wall, and years.
struct DefectEstimate {
  Belief depth, rate;
};

struct LastRun {
  LineRate line;
  double joint_spread = 0, defect_spread = 0;
  double scatter_factor = 1, wild_share = 0;
  std::vector<DefectEstimate> defects{};  ///< For each anomaly; 0 for one that cannot grow.
  double depth_rate_correlation = 0;      ///< Of one defect's errors in those two, on average.
  std::vector<JointGrowth> joints{};
  Fitted new_defects{};  ///< A year, on the pipe that the last two runs could compare.
};

/// `fates` are those of the last two runs. Some of the defects that they call new become missed.
LastRun estimate_last_run(const History& history, LineRate line, const RateOptions& options,
                          Fates& fates);

}  // namespace pipebound::evidence::matching
