#pragma once

#include <Eigen/Core>

#include "pipebound/reliability/limit_state.hpp"
#include "pipebound/reliability/sampler.hpp"

namespace pipebound::reliability {

/// Subset simulation, reaching failure through nested regions by Markov chains. A pilot run fixes
/// the levels and step sizes; estimates come from independent runs on those, so they are unbiased
/// and their scatter is a true standard error.
class SubsetSimulation : public Sampler {
 public:
  /// Makes the pilot run, which gives up at probabilities far below `floor`.
  SubsetSimulation(LimitState& limit_state, double floor, Key key);

  /// The smallest useful round.
  static constexpr std::int64_t first_size = 32 * 512;

  std::vector<Estimate> run(std::int64_t size, Key key) override;

  /// A rough probability, and a column for each failed point that the pilot ended with.
  [[nodiscard]] double pilot_estimate() const { return pilot_estimate_; }
  [[nodiscard]] const Eigen::MatrixXd& pilot_failures() const { return pilot_failures_; }

 private:
  struct Level {
    double threshold, step;
  };
  struct Population;

  Population draw(int size, Key key);
  /// Refills the population by chains from its members at or below the threshold. Returns the
  /// fraction of moves accepted.
  double multiply(Population& population, const Level& level, Key key);
  double run_once(int size, Key key);

  LimitState& limit_state_;
  std::vector<Level> levels_;
  double pilot_estimate_ = 1;
  Eigen::MatrixXd pilot_failures_;
};

}  // namespace pipebound::reliability
