// The schedules of one case of a plan.
#pragma once

#include "io/report/study.hpp"

namespace pipebound::io::report {

/// A case's `shown` schedule.
Field shown_schedule(const Field& plan_case);

/// Bounds of one field of the schedules against their count, with the optimum marked.
Chart count_chart(const ModelCases& cases, const char* key, const std::string& title,
                  const Axis& y);

/// Pf over time under `schedule` of a case, beside no inspection and the prior.
Chart history_chart(const Field& summary, const Field& plan_case, const Field& schedule);

Grid schedules_grid(const Field& plan_case);

}  // namespace pipebound::io::report
