#include "evidence/matching/pairing.hpp"

#include "evidence/matching/clusters.hpp"
#include "evidence/matching/tolerance_fit.hpp"

namespace pipebound::evidence::matching {
namespace {

/// For the earlier run and for the later, which of its anomalies are in a link.
using Taken = std::array<std::vector<bool>, 2>;

Taken taken_by(const Survey& earlier, const Survey& later, const std::vector<Link>& links) {
  Taken taken{std::vector<bool>(earlier.anomalies.size()),
              std::vector<bool>(later.anomalies.size())};
  for (const Link& link : links) taken[0][link.earlier] = taken[1][link.later] = true;
  return taken;
}

/// Leaves out what is taken, and returns the crowding of the later anomalies that stay.
std::vector<double> leave_free(Placement& placement, const Taken& taken) {
  const std::vector<double> of_all = crowding_of(placement.later);
  std::vector<double> crowding;
  for (std::size_t j = 0; j < of_all.size(); ++j) {
    if (!taken[1][placement.later[j].index]) crowding.push_back(of_all[j]);
  }
  std::erase_if(placement.earlier, [&](const Placed& one) { return taken[0][one.index]; });
  std::erase_if(placement.later, [&](const Placed& one) { return taken[1][one.index]; });
  return crowding;
}

/// A false pair is made of two anomalies that have no true partner. Those left over show how many
/// such pairs chance makes.
std::size_t count_chance_pairs(Placement placement, const Taken& taken,
                               const Tolerances& tolerances) {
  const std::vector<double> crowding = leave_free(placement, taken);
  for (Placed& one : placement.earlier)
    one.position += tuning::control_shift * tolerances.position.scale;
  return likely_pairs(placement, find_candidates(placement, crowding, tolerances, {})).size();
}

}  // namespace

double Pairing::false_share() const {
  double doubts = 0;
  for (const Link& link : links) doubts += 1 - link.probability;
  return std::min(std::max(doubts, static_cast<double>(chance_pairs)) /
                      std::max(static_cast<double>(links.size()), 1.0),
                  1.0);
}

Pairing pair_anomalies(const Survey& earlier, const Survey& later, const Alignment& alignment,
                       const std::vector<Link>& pinned, const ForbiddenPairs& forbidden) {
  Pairing pairing{
      {},
      pinned,
      {},
      {std::vector<double>(earlier.anomalies.size()), std::vector<double>(later.anomalies.size())}};
  Tolerances& tolerances = pairing.tolerances;
  std::vector<JointShift> shifts;
  Placement placement(earlier, later, alignment, tolerances, shifts);
  find_clock_offset(placement, tolerances);

  const Taken by_pins = taken_by(earlier, later, pinned);
  std::vector<Candidate> candidates;
  for (int rounds_left = tuning::learning_rounds;; --rounds_left) {
    placement = Placement(earlier, later, alignment, tolerances, shifts);
    const std::vector<double> crowding = leave_free(placement, by_pins);
    candidates = find_candidates(placement, crowding, tolerances, forbidden);
    if (rounds_left == 0) break;
    if (rounds_left == tuning::round_of_references) {
      refit_references(placement, likely_pairs(placement, candidates), tolerances);
    } else if (rounds_left == tuning::round_of_shifts) {
      shifts = fit_joint_shifts(later, placement, likely_pairs(placement, candidates), tolerances);
    } else {
      refit_tolerances(placement, candidates, tolerances);
    }
  }

  for (const Candidate& pair : candidates) {
    pairing.has_partner[0][placement.earlier[pair.earlier].index] += pair.probability;
    pairing.has_partner[1][placement.later[pair.later].index] += pair.probability;
  }
  std::vector<Link> found;
  for (const Candidate& pair : likely_pairs(placement, candidates))
    found.push_back({placement.earlier[pair.earlier].index, placement.later[pair.later].index,
                     pair.probability});
  pairing.chance_pairs = count_chance_pairs(placement, taken_by(earlier, later, found), tolerances);
  pairing.other_pits = link_clusters(earlier, later, placement, tolerances, forbidden, found);
  pairing.links.insert(pairing.links.end(), found.begin(), found.end());
  return pairing;
}

}  // namespace pipebound::evidence::matching
