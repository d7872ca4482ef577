// A table with one measurement in each row, such as a burst test. It may be stored in any of the
// ways that a listing may.
#pragma once

#include <map>

#include "io/listing/values.hpp"

namespace pipebound::io {

struct WantedColumn {
  /// Its name and headers. Its `field` says only which units it may have.
  FieldVocabulary words;
  bool is_required = true;
};

class Measurements {
 public:
  /// `keys` is the deck's table, with `file` and the keys that say how to read it.
  Measurements(const Node& keys, std::vector<WantedColumn> wanted);
  Measurements(const Measurements&) = delete;
  Measurements& operator=(const Measurements&) = delete;

  /// Measurements are counted from 0, without titles, repeated headers and totals.
  std::size_t size() const { return rows_.size(); }
  /// As a spreadsheet shows it.
  std::size_t row_number(std::size_t i) const { return table_.row_number(rows_[i]); }

  bool has(std::string_view name) const { return columns_.contains(name); }
  const std::string& header(std::string_view name) const;
  /// Empty without such a column.
  std::string_view text(std::size_t i, std::string_view name) const;
  /// In mm or MPa, or as a share of the wall. Anything but a number is an error.
  Reading number(std::size_t i, std::string_view name);
  /// A depth in mm. It must lie between 0 and a share `deepest` of the wall.
  double depth(std::size_t i, std::string_view name, double wall, double deepest = 1);

  /// How the table was understood, in the terms of a listing. Its features are only counted.
  Tally reading() const;

  [[noreturn]] void fail(std::size_t i, std::string_view name, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const { table_.fail(cause); }

 private:
  struct Column {
    std::size_t index;
    TallyField field;
    std::string symbol{};
    std::optional<FieldUnit> unit{};  ///< Empty where each cell must bring its own.
  };

  void choose_column(const Node& keys, const WantedColumn& wanted);
  void find_rows();
  void check_is_not_fractions(std::string_view name);

  std::vector<WantedColumn> wanted_;
  Table table_;
  Header header_;
  NumberReader numbers_;
  std::map<std::string_view, Column> columns_;
  std::vector<std::size_t> rows_, left_out_;
};

}  // namespace pipebound::io
