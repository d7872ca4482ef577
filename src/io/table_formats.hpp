#pragma once

#include "pipebound/io/table.hpp"

namespace pipebound::io {

Table parse_csv(std::string bytes, const std::string& name, const TableOptions& options);
Table parse_xlsx(const std::string& bytes, const std::string& name, const TableOptions& options);

}  // namespace pipebound::io
