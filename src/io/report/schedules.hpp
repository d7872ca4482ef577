// The schedules of one case of a plan.
#pragma once

#include "io/report/study.hpp"

namespace pipebound::io::report {

/// The recommended schedule of a case or, if none is admissible, the one of least upper Pf.
Field shown_schedule(const Field& own);

/// "4", or "4 (guided waves)" where there is a choice of technique or criterion; "none" for null.
std::string schedule_label(const Field& schedule);

/// Bounds of one field of the schedules against their count, with the optimum marked.
Chart count_chart(const ModelCases& cases, const char* key, const std::string& title,
                  const Axis& y);

/// Pf over time under `schedule` of a case, beside no inspection and the prior.
Chart history_chart(const Field& summary, const Field& own, const Field& schedule);

Grid schedules_grid(const Field& own);

}  // namespace pipebound::io::report
