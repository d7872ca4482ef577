// Drops the schedules that are proved to be no optimum, before their bounds are sought.
#pragma once

#include "pipebound/planning/plan.hpp"

namespace pipebound::planning {

/// For the studies that ask for the answer only. The plans have their schedules and digs, and no
/// results yet.
///
/// A schedule's cost at any one point is no more than its worst case. So a promising schedule is
/// bounded and enclosed, and each other one is estimated only at that one's worst points.
void drop_beaten_schedules(const std::vector<Study>& studies, std::vector<Plan>& plans,
                           const Executor& executor);

}  // namespace pipebound::planning
