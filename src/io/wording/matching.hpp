// What the terminal and the report both say of runs that were compared defect by defect.
#pragma once

#include "io/wording/advice.hpp"

namespace pipebound::io::wording {

/// For runs that `growth` cannot compare.
inline constexpr std::string_view try_matching =
    "these runs cannot be compared as wholes, but `pipebound match` takes the same deck and "
    "compares them defect by defect";

/// The rate, or why there is none.
Advice matched_growth(const Field& summary);

// The first row of each holds the headings.
Rows run_pair_rows(const Field& summary);
Rows stretch_rows(const Field& summary);
Rows fast_joint_rows(const Field& growth);
Rows back_test_rows(const Field& back_test);
Rows unforetold_rows(const Field& back_test);

std::string deep_features_text(const Field& back_test);

/// What makes the matches or the forecast less to be trusted.
std::vector<std::string> match_warnings(const Field& summary);

}  // namespace pipebound::io::wording
