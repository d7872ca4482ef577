#pragma once

#include "pipebound/reliability/line_integration.hpp"
#include "planning/model/defect_model.hpp"
#include "planning/model/gamma_path.hpp"
#include "planning/model/timeline.hpp"

namespace pipebound::planning {

using reliability::Workspace;

/// How many lives are followed on each sampling line.
int nodes_per_line(const Study& study);

/// A defect's life under a schedule, as an integrand with the rows of `output`. Where the study has
/// observations, every row is weighted by their likelihood. Where the defect is known to have
/// survived, that is part of the likelihood.
///
/// Its coordinates are the model's, then those of a gamma process's path, then each inspection's
/// error in length.
class Life : public reliability::SingleIntegrand {
 public:
  /// The timeline must outlive it.
  Life(DefectModel model, const Timeline& timeline);

  /// Tabulates the prior depths that some likelihoods need. Call it once, before sampling.
  void learn_prior(int samples, random::Key key);

  [[nodiscard]] int dimension() const override { return first_length_error_ + length_errors_; }
  [[nodiscard]] int outputs() const override;
  [[nodiscard]] bool is_probability(int output) const override;
  [[nodiscard]] std::optional<int> condition() const override;
  void prepare_workspace(Workspace& work) const override;
  void evaluate_singles(const SingleBlock& u, Workspace& work, Block& values) const override;

  [[nodiscard]] const DefectModel& model() const { return model_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Criterion& criterion() const { return scenario_.criterion; }
  [[nodiscard]] int jump_intervals() const { return gamma_path_ ? gamma_path_->intervals() : 1; }

 private:
  /// Samples the variables into `work.singles`, and each step's clock into `work.doubles` if the
  /// law has clocks. Returns the samples' weights, if they have any.
  std::optional<Lanes> sample(const SingleBlock& u, Workspace& work) const;
  void observed_sizes(const Workspace& work, std::size_t observation, Sizes& sizes) const;

  DefectModel model_;
  const Timeline& timeline_;
  Scenario scenario_;
  std::optional<GammaPath> gamma_path_;
  std::vector<evidence::Likelihood> likelihoods_;
  int first_length_error_ = 0, length_errors_ = 0;
};

}  // namespace pipebound::planning
