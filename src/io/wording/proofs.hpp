// What outer bounds prove, in the words of the terminal and the report.
#pragma once

#include "io/wording/words.hpp"

namespace pipebound::io::wording {

/// Of a case of `reliability`, at its last time. Empty if no outer bound was sought.
std::string forecast_proof_text(const Field& study_case, const Field& settings);

/// Of a plan's case and the schedule that it shows. Empty if no outer bound was sought.
std::string plan_proof_text(const Field& plan_case, const Field& settings);

}  // namespace pipebound::io::wording
