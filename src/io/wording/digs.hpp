// What the terminal and the report both say of digs, targets and rules.
#pragma once

#include "io/wording/advice.hpp"

namespace pipebound::io::wording {

/// "Dig 5 joints: 3 at once and 2 by 2026-05-01." Empty for a schedule without a programme.
std::string dig_instruction(const Field& schedule);

/// Of one side of a `target_share`: "1.2 times the target, with 0.0012 failures a km in year 4 from
/// 0 to 1000 m".
std::string peak_text(const Field& side);

/// The same of its upper side, as a sentence.
std::string worst_share_text(const Field& share);

/// Each limit in a study's `settings`, such as "an upper Pf of 0.01".
std::vector<std::string> limits_in(const Field& settings);

/// A schedule's digs, the `most` that come first, after a row of headings.
Rows dig_rows(const Field& schedule, std::size_t most);

/// Of a summary's `rules`: each condition that some defect meets or could meet, after a row of
/// headings.
Rows condition_rows(const Field& rules);
/// Which rules they are, and how far to trust them.
std::string rules_basis(const Field& rules);
/// The pressure cut and the reassessment, as sentences.
std::vector<std::string> rule_demands(const Field& rules);

/// What the rules add to a case's shown schedule, and what they leave. Empty without rules.
std::string rules_effect(const Field& plan_case);

}  // namespace pipebound::io::wording
