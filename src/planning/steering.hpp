// Where to send lines: towards the design point of every pathway that could matter, in proportion
// to a first-order estimate of its probability. A poor mixture costs time, but never biases an
// estimate.
#pragma once

#include <deque>

#include "planning/importance/tuning.hpp"
#include "planning/pathway_list.hpp"
#include "reliability/design_anchor.hpp"

namespace pipebound::planning {

/// Steers the lives of one timeline, at any points of the box and for any rows of a tally. Design
/// points are searched for only where they do not follow from those of a similar life.
class Steering {
 public:
  struct Advice {
    reliability::Mixture mixture;
    std::size_t kind = 0;  ///< The same for lives that share their mixture.
  };

  /// For a sketch. The mixture moves smoothly with the life's parameters.
  Advice quickly(const Life& life);

  /// For a sum over a tally, in which the life stands for `weight` defects. One that holds a
  /// hundredth of the risk met so far always has a search of its own. A lesser one shares the
  /// mixture of an earlier life that is all but the same.
  Advice carefully(const Life& life, double weight);

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  /// A life's variables in brief, to tell which other lives it is like.
  struct Likeness {
    std::vector<bool> is_random;
    Eigen::ArrayXf medians;

    [[nodiscard]] bool is_akin(const Likeness& other) const;
  };
  struct Anchor {
    PathwayList list;
    reliability::DesignAnchor design;
    Likeness likeness;
    Eigen::ArrayXf sway;  ///< How far the points move for a unit of each median, roughly.
  };
  struct Aim {
    const Anchor* anchor;
    reliability::Corners found;
  };
  struct Steered {
    Advice advice;
    double risk;
    Likeness likeness;
    Eigen::ArrayXf sway;
  };

  [[nodiscard]] bool is_weighty(double risk) const { return risk > tuning::weighty_share * risk_; }
  static Likeness likeness_of(const DefectModel& model);
  [[nodiscard]] const Steered* twin_of(const Likeness& likeness) const;
  Steered steer(const Life& life, Likeness likeness, double weight);
  std::optional<Aim> borrow(const Life& life, const Likeness& likeness);
  Aim search(const Life& life, Likeness likeness);

  std::vector<Anchor> anchors_;
  std::deque<Steered> steered_;  ///< The latest first.
  std::size_t searches_ = 0, kinds_ = 0;
  double risk_ = 0;
  std::int64_t evaluations_ = 0;
};

}  // namespace pipebound::planning
