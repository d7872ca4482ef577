// A coarse estimate's lives, kept so that a search can read other points of the box from them.
#pragma once

#include "planning/estimate/kept_stratum.hpp"
#include "planning/estimate/life.hpp"

namespace pipebound::planning {

/// The axes across which a search reweights its samples.
class SearchedAxes {
 public:
  /// Of those that are `wanted`, each one whose variable's density can be changed.
  SearchedAxes(const Study& study, const random::Box& box, const std::vector<bool>& wanted,
               const std::vector<Member>& members);

  std::vector<MovingDensities>& variables() { return variables_; }
  /// Whether two points differ along no other axis.
  [[nodiscard]] bool connects(const random::Point& from, const random::Point& to) const;

 private:
  std::vector<MovingDensities> variables_;
  std::vector<bool> is_reweighted_;
};

class ReweightedLives {
 public:
  /// The axes and the timeline must outlive it. `totals` has the members, in the order in which
  /// they are then added.
  ReweightedLives(SearchedAxes& axes, random::Point point, const Timeline& timeline, Totals totals);
  ReweightedLives(const ReweightedLives&) = delete;
  ReweightedLives& operator=(const ReweightedLives&) = delete;
  ~ReweightedLives() = default;

  /// `show` is to show the next member's lives to the watcher.
  void add(const Life& life, const std::function<void(reliability::NodeWatcher&)>& show);

  /// As `reliability::Reweighting` says.
  std::vector<Estimate> at(const random::Point& point);

 private:
  SearchedAxes& axes_;
  random::Point point_;
  States states_;
  const Timeline& timeline_;
  Totals totals_;
  /// The outputs that totals are made of. Then come the likelihood and the weight alone.
  std::vector<reliability::KeptColumn> columns_;
  std::vector<KeptStratum> strata_;
  std::vector<bool> is_conditioned_;
};

}  // namespace pipebound::planning
