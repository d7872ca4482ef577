// The stretches of one length over which a line's rates per km are held to their targets.
#pragma once

#include "pipebound/planning/study.hpp"

namespace pipebound::planning {

/// Where a window holds pipe with different targets, each failure counts against that of its own
/// place, and the shares add up.
class LineWindows {
 public:
  struct Place {
    double from = 0;
    std::size_t first = 0, end = 0;  ///< Its features, in `along_line`.
    /// By kind of failure: the share of the target that one new defect's failure a year, anywhere
    /// on the line, takes here on average.
    std::array<double, 3> new_defect_shares{};
  };

  /// Every feature must have a distance, if the study has targets. Without any, it has no places.
  explicit LineWindows(const Study& study);

  /// One starts at each feature and at each stretch, which finds every greatest sum.
  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  /// The features' positions in the tally, by distance.
  [[nodiscard]] const std::vector<std::size_t>& along_line() const { return along_line_; }
  /// The share of its windows' target that a failure a year of the `k`-th of those takes.
  [[nodiscard]] double share(std::size_t k, FailureKind kind) const {
    return shares_[k][static_cast<std::size_t>(kind)];
  }

  /// Each window's share of its target. `rate` gives the `k`-th feature's failures in some year.
  template <class Rate>
  [[nodiscard]] std::vector<double> sums(FailureKind kind, const Rate& rate,
                                         double of_new_defects) const {
    std::vector<double> before(along_line_.size() + 1);
    for (std::size_t k = 0; k < along_line_.size(); ++k)
      before[k + 1] = before[k] + share(k, kind) * rate(k);
    std::vector<double> all;
    all.reserve(places_.size());
    for (const Place& place : places_) {
      all.push_back(before[place.end] - before[place.first] +
                    place.new_defect_shares[static_cast<std::size_t>(kind)] * of_new_defects);
    }
    return all;
  }

 private:
  std::vector<std::size_t> along_line_;
  std::vector<std::array<double, 3>> shares_;
  std::vector<Place> places_;
};

}  // namespace pipebound::planning
