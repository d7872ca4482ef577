// The digs that go with one schedule of inspections, and why each is made.
#pragma once

#include "pipebound/planning/question.hpp"

namespace pipebound::planning {

enum class DigReason {
  pays,   ///< It avoids more than it costs.
  limit,  ///< A limit on failures needs it.
  rule,   ///< A regulation demands it.
};
inline constexpr std::array<std::string_view, 3> dig_reason_names{"pays", "limit", "rule"};

/// At the point of the box where the programme costs most, by the estimates that it was chosen on.
struct DigGrounds {
  DigReason reason = DigReason::pays;
  double cost = 0;          ///< A present value, as is the next.
  Estimate cost_avoided{};  ///< Of failures and of later repairs.
  Estimate failures_avoided{};
  std::size_t riskiest = 0;  ///< The position of a feature in the tally.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(reason, cost, cost_avoided, failures_avoided, riskiest);
  }
};

struct Programme {
  std::vector<Dig> digs{};            ///< By time, and then along the line.
  std::vector<DigGrounds> grounds{};  ///< One for each.
  double gap = 0;  ///< By this share of its cost, at most, a programme could be cheaper.
  int points = 0;  ///< Of the box, that it was chosen to hold at.
  std::optional<Estimate> added_by_rules{};  ///< To its worst-case cost.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(digs, grounds, gap, points, added_by_rules);
  }
};

}  // namespace pipebound::planning
