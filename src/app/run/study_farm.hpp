// A study's tasks on the farm of ranks.
#pragma once

#include "pipebound/parallel/farm.hpp"
#include "pipebound/planning/task.hpp"

namespace pipebound::app {

/// Raise the number whenever a task's bytes or its numbers change, so that a checkpoint from
/// before is computed afresh rather than misread.
inline constexpr const char* study_task_kind = "study-3";

parallel::Handler decode_study(const parallel::Bytes& context);

/// The farm must outlive it.
planning::Executor executor_on(parallel::Farm& farm);

}  // namespace pipebound::app
