// The workbooks of Excel 97 to 2003, by way of FreeXL.
#include <fmt/format.h>
#include <freexl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <set>
#include <system_error>

#include "io/table/table_formats.hpp"
#include "pipebound/io/input_error.hpp"

namespace pipebound::io {
namespace {

using CellPlaces = std::set<std::pair<unsigned, unsigned>>;

/// FreeXL shows a formula as an empty cell, which would pass for a blank wall. This finds the row
/// and column of each Formula record, on whichever sheet, by its type and its two sizes.
CellPlaces formula_places(std::string_view bytes) {
  constexpr unsigned formula_type = 6;
  constexpr unsigned fixed_size = 22;  // Of the record's body, which ends with the formula's size.
  const auto word = [&](std::size_t at) -> unsigned {
    return static_cast<unsigned char>(bytes[at]) + 256U * static_cast<unsigned char>(bytes[at + 1]);
  };
  CellPlaces places;
  for (std::size_t at = 0; at + 4 + fixed_size <= bytes.size(); ++at) {
    if (word(at) == formula_type && word(at + 2) == fixed_size + word(at + 2 + fixed_size)) {
      places.emplace(word(at + 4), word(at + 6));
    }
  }
  return places;
}

class OldWorkbook {
 public:
  OldWorkbook(const std::string& bytes, std::string name)
      : name_(std::move(name)), formulas_(formula_places(bytes)) {
    // FreeXL opens only paths, so the bytes become a file in memory.
    const int file = memfd_create("workbook", MFD_CLOEXEC);
    if (file < 0) throw std::system_error(errno, std::generic_category(), name_);
    const bool is_whole = write(file, bytes.data(), bytes.size()) == std::ssize(bytes);
    const void* opened = nullptr;
    const int status = freexl_open(fmt::format("/proc/self/fd/{}", file).c_str(), &opened);
    handle_.reset(opened);
    close(file);
    require(is_whole && status == FREEXL_OK && info(FREEXL_BIFF_PASSWORD) == FREEXL_BIFF_PLAIN);
  }

  std::vector<Sheet> sheets() const {
    std::vector<Sheet> all;
    const auto count = static_cast<unsigned short>(info(FREEXL_BIFF_SHEET_COUNT));
    for (unsigned short index = 0; index < count; ++index) {
      const char* name = nullptr;
      require(freexl_get_worksheet_name(handle_.get(), index, &name) == FREEXL_OK);
      all.push_back({name == nullptr ? "" : name, false,
                     [this, index](Table& table, std::size_t rows) { read(index, table, rows); }});
    }
    return all;
  }

 private:
  void require(bool is_sound) const {
    if (is_sound) return;
    throw InputError(name_ +
                     ": is an old .xls workbook that cannot be read, or a workbook with a "
                     "password; save it as .xlsx or CSV");
  }

  unsigned info(unsigned short what) const {
    unsigned value = 0;
    require(freexl_get_info(handle_.get(), what, &value) == FREEXL_OK);
    return value;
  }

  void read(unsigned short sheet, Table& table, std::size_t enough_rows) const {
    unsigned rows = 0;
    unsigned short columns = 0;
    require(freexl_select_active_worksheet(handle_.get(), sheet) == FREEXL_OK &&
            freexl_worksheet_dimensions(handle_.get(), &rows, &columns) == FREEXL_OK);
    for (unsigned row = 0; row < rows && table.size() < enough_rows; ++row) {
      for (unsigned short column = 0; column < columns; ++column) add_cell(row, column, table);
      table.end_row(row + 1);
    }
  }

  void add_cell(unsigned row, unsigned short column, Table& table) const {
    FreeXL_CellValue cell{};
    require(freexl_get_cell_value(handle_.get(), row, column, &cell) == FREEXL_OK);
    if (cell.type == FREEXL_CELL_INT) {
      table.add_cell(column, std::to_string(cell.value.int_value), true);
    } else if (cell.type == FREEXL_CELL_DOUBLE) {
      table.add_cell(column, fmt::format("{}", cell.value.double_value), true);
    } else if (cell.type == FREEXL_CELL_NULL) {
      if (formulas_.contains({row, column})) table.add_cell(column, uncalculated_formula);
    } else if (cell.value.text_value != nullptr) {
      table.add_cell(column, cell.value.text_value);
    }
  }

  std::string name_;
  CellPlaces formulas_;
  std::unique_ptr<const void, int (*)(const void*)> handle_{nullptr, freexl_close};
};

}  // namespace

Table parse_xls(const std::string& bytes, const std::string& name, const TableOptions& options) {
  const OldWorkbook workbook(bytes, name);
  return read_chosen_sheet(workbook.sheets(), name, "xls workbook", options);
}

}  // namespace pipebound::io
