// Pieces of the text that `reliability` and `plan` print, made from their summaries.
#pragma once

#include <string>

#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

/// Three figures, then the relative standard error: "1.64e-07 ±0.4%". A missed target adds "!".
std::string with_error(const io::Json& estimate);

/// The same without the error.
std::string figure(const io::Json& estimate);

/// "0.0012 to 0.034", or one figure if they are the same.
std::string figure_range(const io::Json& bounds);

std::string percent(double fraction);

/// "dnv_rp_f101 at 5% imprecision", or "all codes at ...".
std::string case_title(const io::Json& own);

/// Tolerable imprecision, what to measure next, and the spread between codes; empty if none.
std::string imprecision_text(const io::Json& summary);

}  // namespace pipebound::app
