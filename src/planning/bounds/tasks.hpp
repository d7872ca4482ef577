// The kinds of task, and what they share.
#pragma once

#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/planning/task.hpp"
#include "pipebound/random/key.hpp"
#include "planning/bounds/tuning.hpp"

namespace pipebound::planning {

/// Keyed by the seed, the model and the schedule, but not by the sub-box or the level, so that all
/// searches for one schedule see the same noise.
random::Key task_key(const Study& study, const Task& task);

random::Key with_numbers(random::Key key, const std::vector<double>& numbers);

/// The relative difference that a search need not resolve.
inline double resolution(const Study& study) {
  return tuning::resolution_share * study.solver.target_cov;
}

/// How many sub-boxes these goals call for: none if monotonicity settles them all.
int sub_box_count(const Study& study, const std::vector<reliability::Goal>& goals);

/// The goals of a question's bounds, or only those of its upper bounds.
std::vector<reliability::Goal> task_goals(const Study& study, const Task& task,
                                          const random::Box& box);

TaskResult optimise_dates(const Study& study, const Task& task);

TaskResult choose_digs(const Study& study, const Task& task);

/// The greatest level at which all the question's quantities meet their `limits`. The answer has
/// that one value, or none if even level 0 is too much.
TaskResult find_tolerable_level(const Study& study, const Task& task, const Limits& limits);

/// The one time is a whole number of years, or the mission's end.
TaskResult find_latest_run(const Study& study, const Task& task);

/// The one value is the outer bound, with the status `missed` if the budget ran out. A candidate is
/// a point that beats the attained bound; the greater its one value, the better it is.
TaskResult enclose_part(const Study& study, const Task& task);

/// A value and a candidate for each rival.
TaskResult find_regrets(const Study& study, const Task& task);

}  // namespace pipebound::planning
