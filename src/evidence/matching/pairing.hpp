// Which anomaly of one run is which of another.
#pragma once

#include "evidence/matching/candidates.hpp"

namespace pipebound::evidence::matching {

struct Pairing {
  Tolerances tolerances;
  /// One to one. Where one run has a cluster and the other its pits, the deepest pit stands here,
  std::vector<Link> links;
  std::vector<Link> other_pits;  ///< and the rest here.
  /// For each anomaly of the earlier run and of the later, the probability that it has some
  /// partner.
  std::array<std::vector<double>, 2> has_partner;
  /// The pairs that the anomalies without a partner form when one run is deliberately shifted.
  std::size_t chance_pairs = 0;

  /// Of the links, by their probabilities or by the pairs of chance, whichever says more.
  [[nodiscard]] double false_share() const;
};

/// `pinned` pairs are made whatever the data say.
Pairing pair_anomalies(const Survey& earlier, const Survey& later, const Alignment& alignment,
                       const std::vector<Link>& pinned, const ForbiddenPairs& forbidden);

}  // namespace pipebound::evidence::matching
