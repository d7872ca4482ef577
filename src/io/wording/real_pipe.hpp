// What the terminal and the report both say of how far the model is that of real pipe.
#pragma once

#include "io/wording/advice.hpp"

namespace pipebound::io::wording {

/// Of a study's `settings`. Empty where no model error is needed.
std::string model_error_note(const Field& settings);
std::string load_note(const Field& settings);

/// Of a fleet's summary. Empty if every line has a model error.
std::string fleet_model_error_note(const Field& summary);

/// Of an assessment's `effective_area`, and of one of its `profiles`.
std::string effective_area_bases(const Field& area);
std::string governing_stretch(const Field& profile);

/// A row for each of a calibration's `models`, after one of headings.
Rows model_error_rows(const Field& summary, Naming naming);

/// Of a calibration's `sizing`. The first row holds the headings.
Rows sizing_rows(const Field& sizing);
std::string tolerance_verdict(const Field& sizing);

}  // namespace pipebound::io::wording
