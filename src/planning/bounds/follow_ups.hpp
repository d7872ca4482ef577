// Analyses that a forecast and a plan both make, for one schedule. Each adds its work to a batch,
// and fills in the results when that is run.
#pragma once

#include <deque>

#include "pipebound/planning/forecast.hpp"
#include "planning/bounds/task_batch.hpp"

namespace pipebound::planning {

/// Pf at each report time, and with `counts` the expected failures and the greatest single Pf.
Question history_question(const Study& study, const Schedule& schedule, bool counts);

/// The bounds of the quantities of a `history_question`, time by time.
std::vector<HistoryPoint> as_history(const Question& question, const std::vector<Bounds>& bounds);

/// For a schedule's history: the question with each report time's yearly rate added, and those
/// rates put into a history from the end of its answer.
Question with_rates(const Study& study, Question question);
void put_rates(const Answer& answer, std::vector<HistoryPoint>& history);

void add_tolerable_level(TaskBatch& batch, const Study& study, const Schedule& schedule,
                         const std::vector<Case*>& cases);

/// `variants` keeps the narrowed studies until the batch has run.
void add_if_known(TaskBatch& batch, const Study& study, const Question& question, Case& study_case,
                  std::deque<Study>& variants);

}  // namespace pipebound::planning
