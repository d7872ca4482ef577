// What the advice of a plan needs beyond its schedules' totals. Each is for the governing case.
#pragma once

#include "pipebound/planning/plan.hpp"
#include "planning/bounds/task_batch.hpp"

namespace pipebound::planning {

/// The latest next run and the risk that the rules alone leave, and the shortfall if there is one.
/// The plan must outlive the batch's work.
void add_advice_grounds(TaskBatch& batch, const Study& study, Plan& plan);

}  // namespace pipebound::planning
