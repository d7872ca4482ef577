// What the life estimator needs where defects are known to have survived to time 0.
#pragma once

#include "pipebound/reliability/line_integration.hpp"
#include "planning/estimate/totals.hpp"

namespace pipebound::planning {

/// If little changes over the mission, the survivors that fail are a thin slice of all the lives
/// that would. Lines can miss it altogether, so a sum of 0 is not taken as exact.
class SurvivorIntegrator : public reliability::LineIntegrator {
 public:
  /// `risk` is roughly the probability of failure around that slice.
  SurvivorIntegrator(std::shared_ptr<const reliability::SingleIntegrand> life,
                     reliability::Mixture mixture, reliability::LineRule rule, double multiplicity,
                     double risk)
      : LineIntegrator(std::move(life), std::move(mixture), rule, multiplicity),
        unseen_(multiplicity * risk / rule.nodes) {}

  std::vector<Estimate> run(std::int64_t size, random::Key key) override;

 private:
  double unseen_;  ///< What one line could have missed.
};

/// Throws std::domain_error if one of the members, which are the round's strata, cannot have
/// survived.
void check_survival(const std::vector<Member>& members, const reliability::Round& round);

}  // namespace pipebound::planning
