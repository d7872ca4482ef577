#include "evidence/matching/tracks.hpp"

namespace pipebound::evidence::matching {

Tracks::Tracks(const std::vector<std::size_t>& counts) : track_of_(counts.size()) {
  for (std::size_t run = 0; run < counts.size(); ++run) {
    probabilities_.emplace_back(counts[run], 1);
    for (std::size_t item = 0; item < counts[run]; ++item) {
      track_of_[run].push_back(items_.size() / runs());
      items_.resize(items_.size() + runs(), none);
      items_[track_of_[run].back() * runs() + run] = static_cast<int>(item);
    }
  }
}

int Tracks::run_before(std::size_t track, std::size_t run) const {
  while (run-- > 0) {
    if (item(track, run) != none) return static_cast<int>(run);
  }
  return none;
}

int Tracks::run_after(std::size_t track, std::size_t run) const {
  while (++run < runs()) {
    if (item(track, run) != none) return static_cast<int>(run);
  }
  return none;
}

void Tracks::join(std::size_t earlier, std::size_t later, const Link& link) {
  const std::size_t kept = track_of(earlier, link.earlier);
  const std::size_t added = track_of(later, link.later);
  for (std::size_t run = 0; run < runs(); ++run) {
    if (item(kept, run) != none && item(added, run) != none) return;
  }
  std::size_t last_origin = kept;
  for (std::size_t run = 0; run < runs(); ++run) {
    const std::size_t origin = item(added, run) != none ? added : kept;
    const int moved = item(origin, run);
    if (moved == none) continue;
    // Each place where the two tracks meet rests on this link.
    if (origin != last_origin)
      probabilities_[run][moved] = std::min(probabilities_[run][moved], link.probability);
    last_origin = origin;
    items_[kept * runs() + run] = moved;
    track_of_[run][moved] = kept;
  }
}

}  // namespace pipebound::evidence::matching
