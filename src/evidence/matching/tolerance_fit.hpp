// Learning the tolerances from the pairs that they give, by expectation and maximisation.
#pragma once

#include "evidence/matching/candidates.hpp"

namespace pipebound::evidence::matching {

/// One step for the offsets, the scales and the shares that are matched.
void refit_tolerances(const Placement& placement, const std::vector<Candidate>& candidates,
                      Tolerances& tolerances);

/// Chooses the points of an anomaly's length under which the pairs lie closest.
void refit_references(const Placement& placement, const std::vector<Candidate>& pairs,
                      Tolerances& tolerances);

/// For each joint of the later run. The placement must have been made without any.
std::vector<JointShift> fit_joint_shifts(const Survey& later, const Placement& placement,
                                         const std::vector<Candidate>& pairs,
                                         const Tolerances& tolerances);

}  // namespace pipebound::evidence::matching
