// The readers of each way to store a table, and what those of workbooks share.
#pragma once

#include "pipebound/io/table.hpp"

namespace pipebound::io {

Table parse_csv(std::string bytes, const std::string& name, const TableOptions& options);
Table parse_xlsx(const std::string& bytes, const std::string& name, const TableOptions& options);
Table parse_xls(const std::string& bytes, const std::string& name, const TableOptions& options);

struct Sheet {
  std::string name;
  bool is_hidden = false;
  /// Adds the sheet's rows to a table, and may stop once that has enough.
  std::function<void(Table&, std::size_t enough_rows)> read;
};

/// The sheet that `options` name, or else the only one that they want.
Table read_chosen_sheet(const std::vector<Sheet>& sheets, const std::string& name,
                        const std::string& format, const TableOptions& options);

}  // namespace pipebound::io
