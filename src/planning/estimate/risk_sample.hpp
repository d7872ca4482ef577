#pragma once

#include "planning/estimate/totals.hpp"

namespace pipebound::planning {

struct RiskSample {
  std::vector<Member> members;
  std::vector<int> efforts =
      std::vector<int>(members.size(), 1);  ///< Each multiplies a member's lines.
  bool is_pilot = false;                    ///< Every member, to draw a sample by.
};

/// About `size` of the members, reweighted to stand for all. Each is drawn in proportion to its
/// part in the failures and repairs of the pilot rounds, whose strata are the members.
RiskSample sample_by_risk(const std::vector<Member>& members,
                          const std::vector<reliability::Round>& pilots, double size);

}  // namespace pipebound::planning
