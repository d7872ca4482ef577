// What each defect of a listing risks if it is left in the ground, and what a dig would avoid.
#pragma once

#include "planning/estimate/estimator.hpp"

namespace pipebound::planning {

/// At one point of the box, under a schedule that has no digs.
struct RiskProfile {
  struct Risks {
    double cost = 0;                       ///< Of its repair and its failure.
    std::vector<Estimate> cost_avoided{};  ///< By a dig at time 0, 1, …
    /// By kind of failure, and then by year from the first. Leaks and bursts only if they have
    /// targets.
    std::array<std::vector<Estimate>, 3> yearly{};

    [[nodiscard]] double rate(FailureKind kind, int year) const {
      return yearly[static_cast<std::size_t>(kind)][year].value;
    }
  };

  std::vector<Risks> groups;          ///< For one defect of each.
  std::vector<std::size_t> group_of;  ///< For each feature.
  Risks new_defects;                  ///< All together.
  double inspection_cost = 0;
  std::int64_t evaluations = 0;

  [[nodiscard]] const Risks& of(std::size_t feature) const { return groups[group_of[feature]]; }
};

RiskProfile risk_profile(const Study& study, int model, const Variables& variables,
                         const Schedule& schedule, random::Key key);

}  // namespace pipebound::planning
