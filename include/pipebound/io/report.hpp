#pragma once

#include <string>

namespace pipebound::io {

struct Results;

inline constexpr const char* report_file_name = "report.html";

/// One self-contained page about a run. It is drawn only from what results.h5 keeps.
std::string report_html(const Results& results);

}  // namespace pipebound::io
