#pragma once

#include "pipebound/reliability/line_integration.hpp"
#include "planning/defect_model.hpp"
#include "planning/timeline.hpp"

namespace pipebound::planning {

/// A defect's life under a schedule, as an integrand with the rows of `output`. Where the study has
/// observations, every row is weighted by their likelihood.
///
/// Its coordinates are the model's, then a gamma process's share of growth in each step, then each
/// inspection's error in length.
class Life : public reliability::Integrand {
 public:
  /// The timeline must outlive it.
  Life(DefectModel model, const Timeline& timeline);

  /// Tabulates the prior depths that some likelihoods need. Call it once, before sampling.
  void learn_prior(int samples, random::Key key);

  [[nodiscard]] int dimension() const override { return first_length_error_ + length_errors_; }
  [[nodiscard]] int outputs() const override;
  [[nodiscard]] bool is_probability(int output) const override;
  void prepare(Block& work) const override;
  void evaluate(const Block& u, Block& work, Block& values) const override;

  [[nodiscard]] const DefectModel& model() const { return model_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Criterion& criterion() const { return scenario_.criterion; }

 private:
  /// Samples the variables into `work`, and returns the clocks after them, if the law has any.
  const Lanes* sample(const Block& u, Block& work) const;
  void run_gamma_process(const Block& u, const Lanes& birth, Lanes* clocks) const;
  void observed_sizes(const Block& work, const Lanes* clocks, std::size_t observation,
                      Sizes& sizes) const;

  DefectModel model_;
  const Timeline& timeline_;
  Scenario scenario_;
  std::vector<random::Marginal> increments_;
  std::vector<evidence::Likelihood> likelihoods_;
  int first_length_error_ = 0, length_errors_ = 0;
};

}  // namespace pipebound::planning
