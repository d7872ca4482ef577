// A fleet's tasks on the farm of ranks. The farm must outlive what is made from it.
#pragma once

#include "pipebound/parallel/farm.hpp"
#include "pipebound/planning/fleet.hpp"

namespace pipebound::app {

inline constexpr const char* line_task_kind = "line-3";
inline constexpr const char* calendar_task_kind = "calendar-2";

parallel::Handler decode_fleet_line(const parallel::Bytes& context);
parallel::Handler decode_calendar(const parallel::Bytes& context);

/// For the lines of one fleet.
planning::LinePipeline line_pipeline_on(parallel::Farm& farm);

/// As a task, the searches are checkpointed like any other work. They stay on the master, since
/// they take memory in proportion to the fleet.
planning::CalendarSolver calendar_solver_on(parallel::Farm& farm);

}  // namespace pipebound::app
