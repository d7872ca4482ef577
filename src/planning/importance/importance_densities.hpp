// Builds the importance density: a component at the design point of each event sequence that could
// matter, in proportion to a first-order estimate of its probability. A survey of real lives then
// patches what those components leave out.
#pragma once

#include <deque>

#include "planning/importance/sequence_list.hpp"
#include "planning/importance/tuning.hpp"
#include "reliability/design_point/reference_solution.hpp"

namespace pipebound::planning {

/// Serves the lives of one timeline, at any points of the box and for any rows of a tally. Design
/// points are searched for only where they do not follow from those of a similar life.
class ImportanceDensities {
 public:
  struct Proposal {
    reliability::Mixture mixture;
    std::size_t kind = 0;  ///< The same for lives that share their mixture.
    double risk = 0;       ///< Roughly the probability of failure.
  };

  /// For a coarse estimate. The mixture moves smoothly with the life's parameters.
  Proposal for_search(const Life& life);

  /// For a sum over a tally, in which the life stands for `weight` defects. One that holds a
  /// hundredth of the risk met so far always has a search of its own. A lesser one shares the
  /// mixture of an earlier life that is all but the same.
  Proposal for_sum(const Life& life, double weight);

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

 private:
  /// A life's variables in brief, to tell which other lives it is like.
  struct Medians {
    std::vector<bool> is_random;
    Eigen::ArrayXf values;
  };
  struct Reference {
    SequenceList list;
    reliability::ReferenceSolution design;
    Medians medians;
    Eigen::ArrayXf sensitivity;  ///< How far the points move for a unit of each median, roughly.
    std::vector<reliability::Mixture::Patch> patches{};  ///< For what the design points leave out.
  };
  struct Located {
    const Reference* reference;
    reliability::BindingPoints found;
  };
  struct Built {
    Proposal proposal;
    Medians medians;
    Eigen::ArrayXf sensitivity;
  };

  [[nodiscard]] bool is_weighty(double risk) const { return risk > tuning::weighty_share * risk_; }
  static Medians medians_of(const DefectModel& model);
  [[nodiscard]] const Built* neighbour_of(const Medians& medians) const;
  Built build(const Life& life, Medians medians, double weight);
  std::optional<Located> borrow(const Life& life, const Medians& medians);
  Built search(const Life& life, Medians medians);

  std::vector<Reference> references_;
  std::deque<Built> built_;  ///< The latest first.
  std::size_t searches_ = 0, kinds_ = 0;
  double risk_ = 0;
  std::int64_t evaluations_ = 0;
};

}  // namespace pipebound::planning
