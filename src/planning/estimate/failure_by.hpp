#pragma once

#include "pipebound/reliability/line_sampling.hpp"
#include "planning/estimate/tuning.hpp"
#include "planning/model/defect_model.hpp"
#include "reliability/rough_limit_state.hpp"

namespace pipebound::planning {

/// The limit state of an uninspected defect's having leaked or burst by a time.
class FailureBy : public reliability::RoughLimitState {
 public:
  /// The model must outlive it.
  FailureBy(const DefectModel& model, double time);

  [[nodiscard]] int dimension() const override { return model_.dimension(); }
  void evaluate(const Block& u, reliability::LaneMask wanted, Lanes& g) override;
  void evaluate_roughly(const SingleBlock& u, Lanes& g) override;
  [[nodiscard]] std::vector<int> worsening() const override;

  /// A seed for each mode of failure that matters and is within reach. Adds the evaluations taken.
  [[nodiscard]] std::vector<reliability::Seed> seeds(
      std::int64_t& evaluations, double tolerance = tuning::direction_tolerance) const;

  /// As `seeds`, but with those that repeat another or are negligible.
  [[nodiscard]] std::vector<reliability::Seed> regions(
      std::int64_t& evaluations, double tolerance = tuning::direction_tolerance) const;

 private:
  const DefectModel& model_;
  double time_, clock_;
  Block x_;  ///< Readied when it is first needed, as it seldom is.
  SingleBlock rough_x_;
};

}  // namespace pipebound::planning
