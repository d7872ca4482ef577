#pragma once

#include <string_view>

namespace pipebound::io {

std::string_view program_version();

/// The commit that was built, with "-modified" if the tree differed; "unknown" outside git.
std::string_view program_commit();

}  // namespace pipebound::io
