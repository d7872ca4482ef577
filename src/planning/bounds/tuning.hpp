// The adjustable numbers of the searches over the box, over levels of imprecision and over dates.
#pragma once

#include <array>

namespace pipebound::planning::tuning {
// clang-format off

// These can affect accuracy: a poor value can bring an error that the standard error does not show.
constexpr double resolution_share = 0.3;  // Of the target; a bound need not be sought more finely.
constexpr double bracket_sigmas = 10;  // A level's bracket stays this far above the noise,
constexpr double least_bracket = 0.05;  // and this wide in ln Pf.
constexpr double widest_change_level = 0.32;  // No change of optimum is sought beyond it.
constexpr int exchanges = 3;  // Rounds of adding worst points.
constexpr std::array date_squeezes{0.65, 0.35};  // Further starts, with the dates drawn earlier.
constexpr double first_date_stride = 0.5;  // In gaps between dates,
constexpr double second_date_stride = 0.15;  // and for a restart, which escapes noise.
constexpr double limit_margin = 0.92;  // Dates keep under a limit by more than the noise.
constexpr double limit_penalty = 5;  // Steeper than cost ever falls with Pf.
constexpr double last_date_step = 0.03;  // Of the first step.
constexpr int date_calls = 20;  // For one descent by BOBYQA,
constexpr int calls_per_date = 15;  // with more for each date.
constexpr double regret_offset = 0.2;  // Of the least cost; the search needs logarithms.
constexpr double least_cause_share = 0.2;  // Of the way from the upper bound to the nominal value, for
constexpr double cause_sigmas = 3;  // a variable to be named as a cause, and this far beyond noise.

// These affect only speed.
constexpr double first_level = 0.02;  // Doubled until the limit is broken.
constexpr int most_level_steps = 24;  // To narrow the bracket of a level.
constexpr double overshoot = 0.05;  // So that both ends of the bracket move.
constexpr double least_level_step = 0.15;  // Of the bracket,
constexpr double greatest_level_step = 0.85;  // so that it always shrinks.
constexpr double screening_cov_factor = 2;  // A rival's estimate need only show that it is well behind.
constexpr int screening_rounds = 3;  // Of leading schedules; the second is mostly the optimum.
constexpr double first_change_level = 0.01;  // Doubled until the optimum changes.
constexpr double change_resolution = 0.1;  // Relative; the bracket is reported.
constexpr double least_change_bracket = 0.001;  // Absolute, for a change near 0.

// clang-format on
}  // namespace pipebound::planning::tuning
