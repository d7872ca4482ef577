// Pieces of the text that `reliability` and `plan` print, made from their summaries.
#pragma once

#include <string>

#include "io/wording/advice.hpp"
#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

using namespace io::wording;

inline std::string keyed_title(const Field& study_case) {
  return case_title(study_case, Naming::key);
}

/// Tolerable imprecision, what to measure next, and the spread between codes; empty if none.
std::string imprecision_text(const io::Json& summary);

/// The rules that were applied and what they demand. Empty without any.
std::string rules_text(const Field& summary);

}  // namespace pipebound::app
