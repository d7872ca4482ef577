// The cells of one sheet of an Office Open XML workbook (ECMA-376, SpreadsheetML).
#pragma once

#include <cstdint>
#include <vector>

#include "io/table/xml_archive.hpp"
#include "pipebound/io/table.hpp"

namespace pipebound::io {

/// What a cell's format makes of its number.
enum class NumberStyle : std::uint8_t { plain, percent, time, date };

/// What the sheets of a workbook refer to.
struct WorkbookShared {
  std::string string_text;
  std::vector<std::uint32_t> string_ends;
  std::vector<NumberStyle> styles;
  bool counts_from_1904 = false;
  /// Written by a program that does not calculate. Such programs store 0 for every formula.
  bool awaits_calculation = false;
};

void read_shared_strings(XmlArchive& archive, const std::string& part, WorkbookShared& shared);
void read_styles(XmlArchive& archive, const std::string& part, WorkbookShared& shared);

/// Adds the sheet's rows to `table`, and stops soon after it has `enough_rows`. A cell that is
/// merged over several rows stands in each of them.
void read_sheet(XmlArchive& archive, const std::string& part, const WorkbookShared& shared,
                Table& table, std::size_t enough_rows);

}  // namespace pipebound::io
