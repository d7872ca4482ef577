// The chain from true depths to the counts that a run reports.
#pragma once

#include "pipebound/evidence/growth.hpp"

namespace pipebound::evidence {

/// The chance that a true depth, placed evenly within step `i` of a population, is sized above
/// `reported`.
double chance_sized_above(const InspectionTool& tool, std::size_t i, double reported);

/// A run's depths in bins about 1% wide, with `expected` left empty.
ReportedHistogram bin_depths(const InspectionRun& run);

class ReportingChain {
 public:
  explicit ReportingChain(const InspectionRun& run);

  const ReportedHistogram& histogram() const { return histogram_; }
  /// The indications, true and false, that a population gives in each bin.
  std::vector<double> expected(const Population& population) const;

 private:
  ReportedHistogram histogram_;
  std::vector<Population>
      yields_;  ///< For each bin, the indications from one defect of each depth.
};

/// How far a histogram lies from what was expected.
struct Misfit {
  double chi_square = 0;  ///< Pearson's, with sparse bins pooled.
  double bins = 0;
  double count = 0;
  double largest_gap = 0;  ///< Between the two distribution functions.
  double expected_as_deep_as_deepest = 0;
};
Misfit measure_misfit(const ReportedHistogram& histogram);

}  // namespace pipebound::evidence
