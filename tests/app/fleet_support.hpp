// Small fleets that run in a moment.
#pragma once

#include <fmt/core.h>

#include "support/program.hpp"

namespace pipebound::testing {

/// Writes fleet.toml, with `rest` after the [fleet] keys that name lines.csv and its template.
inline std::filesystem::path write_fleet(const Scratch& scratch, const std::string& table,
                                         const std::string& rest = "") {
  scratch.write("template.toml", file_bytes(source_file("tests/cases/small_fleet/line1.toml")) +
                                     "[solver]\ntarget_cov = 0.05\n");
  scratch.write("lines.csv", table);
  return scratch.write("fleet.toml",
                       "[fleet]\ntable = \"lines.csv\"\ntemplate = \"template.toml\"\n" + rest);
}

inline std::string table_of_lines(int count) {
  std::string table = "name,variables.depth_rate.mean\n";
  for (int i = 0; i < count; ++i) table += fmt::format("line {},{}\n", i, 0.1 + 0.01 * (i % 10));
  return table;
}

}  // namespace pipebound::testing
