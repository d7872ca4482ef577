// Each defect's depth and rate. Joints' mean rates spread about the line's, and defects' rates
// about their joint's, so a defect's own readings count only for as much as they stand out from
// noise.
#pragma once

#include <functional>

#include "evidence/matching/line_rate.hpp"
#include "evidence/matching/rate_grid.hpp"

namespace pipebound::evidence::matching {

/// What one defect's readings say, for each rate that it could have.
struct Course {
  int anomaly = none;  ///< In the last run.
  ByRate likelihood{};
  ByRate listed{};  ///< The chance that the readings after its first were above the threshold.
  std::array<Belief, tuning::rate_cells> depth{};  ///< At the last run.
  bool has_earlier_reading = false;
};

/// Rates are in % of wall a year.
struct JointGrowth {
  std::size_t joint = 0;  ///< As `Survey::joint_at` numbers it, in the last run.
  std::size_t pairs = 0;  ///< Its defects that have an earlier reading.
  Belief rate;
  /// The odds of its readings if it is fast, against its having the line's rate.
  double evidence = 1;
  bool is_fast = false;
};

class DefectGrowth {
 public:
  /// Fits the spreads between joints and between defects, and the two figures of sizing below.
  /// Both arguments must outlive it.
  DefectGrowth(const History& history, const LineRate& line);

  /// Standard deviations of the logarithm of the rate.
  [[nodiscard]] double joint_spread() const { return joint_spread_; }
  [[nodiscard]] double defect_spread() const { return defect_spread_; }
  /// Of a repeated reading, over the deck's. Two tools that box and size a defect differently
  /// disagree by more than either scatters alone, and that must not be taken for growth.
  [[nodiscard]] double scatter_factor() const { return scatter_factor_; }
  /// Of the pairs, whose readings say nothing of each other, since one is far off.
  [[nodiscard]] double wild_share() const { return wild_share_; }
  [[nodiscard]] double rate_of(int cell) const { return rates_[cell]; }

  /// Calls `visit` for each defect of the last run with the probability of each rate, and returns
  /// the joints that have pairs.
  std::vector<JointGrowth> for_each_defect(
      const std::function<void(const Course&, const ByRate&)>& visit) const;

 private:
  /// Calls `visit` with every `stride`-th joint that has corrosion, and its defects' courses.
  void for_each_joint(
      std::size_t stride,
      const std::function<void(std::size_t, const std::vector<Course>&)>& visit) const;
  [[nodiscard]] Course follow(int anomaly) const;
  void take_reading(std::size_t run, int anomaly, double years, Course& course) const;
  /// −ln of the probability of the four fitted figures as they stand.
  [[nodiscard]] double misfit() const;
  void fit_spreads();

  const History& history_;
  const LineRate& line_;
  std::vector<DepthPrior> priors_;
  ByRate rates_{};
  double joint_spread_ = tuning::usual_rate_spread, defect_spread_ = tuning::usual_rate_spread;
  double scatter_factor_;
  double wild_share_ = tuning::usual_wild_share;
};

/// The mean and variance of a quantity whose own, for each cell, `of_cell` gives.
template <class OfCell>
Belief over_rates(const ByRate& probabilities, const OfCell& of_cell) {
  double mean = 0;
  double squares = 0;
  for (int cell = 0; cell < tuning::rate_cells; ++cell) {
    const Belief belief = of_cell(cell);
    mean += probabilities[cell] * belief.mean;
    squares += probabilities[cell] * (belief.variance + belief.mean * belief.mean);
  }
  return {mean, std::max(squares - mean * mean, 0.0)};
}

}  // namespace pipebound::evidence::matching
