#pragma once

#include <string>

#include "pipebound/io/study_results.hpp"

namespace pipebound::app {

/// What `fleet` prints, from its summary.
std::string fleet_text(const io::Json& summary);

}  // namespace pipebound::app
