#include "evidence/matching/fates.hpp"

#include <utility>

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {

double chance_listed(const Readings& readings, const Belief& depth, double scatter_factor) {
  return readings.tool().detection(std::max(depth.mean, 0.0)) *
         chance_above(readings.threshold(), depth.mean,
                      std::sqrt(depth.variance + square(readings.sizing_sd(scatter_factor))));
}

// A later defect that is left over is called new here. Growth says which of those were missed.
Fates::Fates(const History& history, const RunPair& pair)
    : of_earlier(history.surveys[pair.earlier].anomalies.size(), Fate::missed),
      of_later(history.surveys[pair.later].anomalies.size(), Fate::is_new) {
  const Survey& earlier = history.surveys[pair.earlier];
  const Survey& later = history.surveys[pair.later];
  const Tracks& tracks = history.tracks;
  for (const Link& link : pair.pairing.other_pits)
    of_earlier[link.earlier] = of_later[link.later] = Fate::in_cluster;

  const Readings& before = history.readings[pair.earlier];
  const double clearly_reportable =
      std::max(before.threshold(), history.readings[pair.later].threshold()) +
      2 * before.sizing_sd(1);
  double clear = 0;
  double missed = 0;
  for (int i = 0; i < std::ssize(of_earlier); ++i) {
    const double position = pair.alignment.on_later(earlier.anomalies[i].position);
    Fate& fate = of_earlier[i];
    if (tracks.item(tracks.track_of(pair.earlier, i), pair.later) != none) {
      fate = Fate::matched;
    } else if (any_holds(pair.replaced, position) || any_holds(later.sleeves, position)) {
      fate = Fate::repaired;
    } else if (fate != Fate::in_cluster &&
               (!pair.is_comparable(position) ||
                pair.pairing.has_partner[0][i] > tuning::rival_probability)) {
      fate = Fate::unmatched;
    }
    if (!earlier.anomalies[i].grows || before.depth(i) < clearly_reportable) continue;
    clear += fate == Fate::matched || fate == Fate::missed ? 1 : 0;
    missed += fate == Fate::missed ? 1 : 0;
  }
  miss_share = (missed + 0.5) / (clear + 1);

  for (int j = 0; j < std::ssize(of_later); ++j) {
    const double position = later.anomalies[j].position;
    const int last_seen = tracks.run_before(tracks.track_of(pair.later, j), pair.later);
    Fate& fate = of_later[j];
    if (last_seen != none) {
      fate = std::cmp_equal(last_seen, pair.earlier) ? Fate::matched : Fate::missed;
    } else if (fate != Fate::in_cluster && !any_holds(pair.replaced, position) &&
               (!pair.is_comparable(position) ||
                pair.pairing.has_partner[1][j] > tuning::rival_probability)) {
      fate = Fate::unmatched;
    }
  }
}

}  // namespace pipebound::evidence::matching
