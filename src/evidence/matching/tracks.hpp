#pragma once

#include "evidence/matching/survey.hpp"

namespace pipebound::evidence::matching {

/// The welds or the anomalies of several runs, gathered so that each track is one thing in the
/// pipe.
class Tracks {
 public:
  /// Each item starts in a track of its own. `counts` has the number of items in each run.
  explicit Tracks(const std::vector<std::size_t>& counts);

  [[nodiscard]] std::size_t runs() const { return track_of_.size(); }
  [[nodiscard]] std::size_t track_of(std::size_t run, int item) const {
    return track_of_[run][item];
  }
  /// A track's item in a run, or `none`.
  [[nodiscard]] int item(std::size_t track, std::size_t run) const {
    return items_[track * runs() + run];
  }
  /// The last run before this one in which a track has an item, or `none`.
  [[nodiscard]] int run_before(std::size_t track, std::size_t run) const;
  /// The first after it, or `none`.
  [[nodiscard]] int run_after(std::size_t track, std::size_t run) const;
  /// That an item is the same thing as the one before it in its track.
  [[nodiscard]] double probability(std::size_t run, int item) const {
    return probabilities_[run][item];
  }

  /// Joins two tracks, unless that would give one two items in a run.
  void join(std::size_t earlier, std::size_t later, const Link& link);

 private:
  std::vector<int> items_;
  std::vector<std::vector<std::size_t>> track_of_;
  std::vector<std::vector<double>> probabilities_;
};

}  // namespace pipebound::evidence::matching
