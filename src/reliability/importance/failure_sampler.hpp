// Importance sampling of a limit state, point by point.
#pragma once

#include "pipebound/reliability/line_integration.hpp"
#include "pipebound/reliability/line_sampling.hpp"

namespace pipebound::reliability {

/// Of the indicator of failure, with a component at each seed. With no seeds it is plain sampling.
/// The limit state must outlive it.
std::unique_ptr<LineIntegrator> failure_integrator(LimitState& limit_state,
                                                   const std::vector<Seed>& seeds);

/// The same, for a limit state whose failure regions are first to be found.
class FailureSampler {
 public:
  /// Regions that hold less than `floor` need not be.
  FailureSampler(LimitState& limit_state, double floor, Key key);

  LineIntegrator& integrator() { return *integrator_; }
  /// Returns all the evaluations that were made.
  std::int64_t refine(const std::function<Tolerances(const Round&)>& tolerances,
                      std::int64_t max_evaluations, Key key);

 private:
  Strata strata_;
  LineIntegrator* integrator_;
  std::int64_t explored_ = 0;
};

}  // namespace pipebound::reliability
