// A study's box of parameters, and what is known of each quantity's course across it.
#pragma once

#include "pipebound/planning/question.hpp"
#include "pipebound/reliability/box_search.hpp"

namespace pipebound::planning {

/// Whether a failure model, with the study's growth law, depends on a variable.
bool depends_on(const Study& study, pipe::Model model, std::string_view variable);

/// The box of the variables that matter to the study's `model`-th model, or to its limit state, at
/// an imprecision level.
random::Box parameter_box(const Study& study, int model, double level);

/// For each quantity in turn, the goal of its least and of its greatest value.
std::vector<reliability::Goal> goals(const Study& study, int model, const random::Box& box,
                                     const Question& question);

/// Whether a variable has a say in which defects have survived to time 0.
bool decides_survival(const Study& study, std::string_view variable);

/// +1 if raising a variable can only bring failure forward, −1 if it can only put it off, and 0 if
/// neither is established.
int hastens_failure(const Study& study, pipe::Model model, std::string_view variable);

}  // namespace pipebound::planning
