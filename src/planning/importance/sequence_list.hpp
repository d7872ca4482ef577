#pragma once

#include "planning/estimate/life.hpp"
#include "planning/importance/event_sequences.hpp"

namespace pipebound::planning {

/// Event sequences compete within a group. The groups are repair, the evidence of survival and of
/// observations, and failure by each time asked about; all failure groups come again for each
/// measurement, and once for none.
inline constexpr int repair_group = 0;
inline constexpr int evidence_group = 1;
inline constexpr int first_failure_group = 2;

struct SequenceList {
  std::vector<EventSequence> sequences;
  int times = 0;      ///< By which failure is asked about.
  double escape = 0;  ///< As in `Inspecting`.
};

/// Every event sequence to failure or repair that could matter to a life's question.
SequenceList list_sequences(const Life& life);

}  // namespace pipebound::planning
