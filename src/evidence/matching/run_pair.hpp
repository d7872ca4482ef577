// All that is found by comparing two runs.
#pragma once

#include "evidence/matching/pairing.hpp"

namespace pipebound::evidence::matching {

/// Where one run reports no corrosion, although the other has much.
struct BlindStretch {
  Span span;
  bool of_earlier = false;
  std::size_t features = 0;  ///< Of the other run.
};

/// Spans are on the later run's odometer.
struct RunPair {
  std::size_t earlier = 0, later = 0;  ///< Places among the surveys.
  Alignment alignment;
  Pairing pairing{};
  std::vector<Span> replaced{};
  std::vector<BlindStretch> blind{};

  /// Whether both runs saw the same pipe here, and could report its corrosion.
  [[nodiscard]] bool is_comparable(double position) const;
};

/// Finds the replaced pipe and the blind stretches, and drops the links in the former. The first
/// `pinned_links` are kept wherever they lie.
void find_stretches(const Survey& earlier, const Survey& later, std::size_t pinned_links,
                    RunPair& pair);

}  // namespace pipebound::evidence::matching
