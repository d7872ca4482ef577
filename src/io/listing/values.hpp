// The numbers in a listing's rows, in mm, MPa, metres along the line and degrees round it.
#pragma once

#include "io/listing/layout.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

/// A tool may size a defect beyond the wall, but not by more than this share of it.
inline constexpr double wall_and_sizing_error = 1.25;

/// A value that is missing or is no number, unlike one that is ambiguous or impossible.
struct UnreadableCell : InputError {
  explicit UnreadableCell(const InputError& error) : InputError(error) {}
};

struct Reading {
  double value = 0;
  double as_written = 0;     ///< Before its unit was applied.
  bool is_relative = false;  ///< A share of the wall.
  bool is_class = false;     ///< The cautious end of a class such as "10-19".
};

/// The deck's `decimal`, as `NumberReader` takes it.
char decimal_setting(const Node& keys);

/// The rows whose cells may settle an ambiguity.
struct SettlingRows {
  std::vector<std::size_t> defects;
  std::vector<std::size_t> defects_and_welds;
};

class TallyValues {
 public:
  struct Column {
    TallyColumn place;
    TallyField field;
    std::optional<FieldUnit> unit;         ///< Empty where each cell must bring its own.
    bool has_minutes_after_point = false;  ///< A clock position of 4.30 is half past four.
  };

  /// Settles each column's unit, and records it in `tally`.
  TallyValues(const Table& table, const Node& keys, const Section& section, SettlingRows rows,
              Tally& tally);

  /// Those of a field that can be used.
  const std::vector<Column>& columns(TallyField field) const;
  bool has(TallyField field) const { return !columns(field).empty(); }

  std::string_view text(std::size_t row, const Column& column) const;
  /// Empty if the cell is blank or is no number. An error if it is ambiguous.
  std::optional<Reading> find(std::size_t row, const Column& column);
  /// Empty if the cell is blank; an error if it is no number.
  std::optional<Reading> read(std::size_t row, const Column& column);
  /// The same from the field's first column, if it has one.
  std::optional<double> read(std::size_t row, TallyField field);

  /// For a value that is not needed. Empty if it cannot be read, for whatever reason.
  std::optional<double> supplement(std::size_t row, TallyField field);

  /// A number that orders rows along the line, even if its unit is not known.
  std::optional<double> place_in_order(std::size_t row);

  [[noreturn]] void fail(std::size_t row, const Column& column, std::string_view cause) const;
  /// The same, as an UnreadableCell.
  [[noreturn]] void fail_to_read(std::size_t row, const Column& column,
                                 std::string_view cause) const;

 private:
  std::optional<Column> settle_unit(TallyField field, const TallyColumn& place, Tally& tally);
  std::optional<Column> settle_from_cells(Column column);
  std::optional<Column> settle_clock(Column column);
  bool has_minutes_after_point(const TallyColumn& place);
  std::optional<double> largest_bare_number(std::size_t column);
  std::optional<Reading> find_class(std::size_t row, const Column& column);
  std::optional<Reading> convert(const CellNumber& number, const Column& column) const;

  const Table& table_;
  const Section& section_;
  std::vector<std::size_t> defect_rows_;
  NumberReader numbers_;
  std::map<TallyField, std::vector<Column>> columns_;
};

}  // namespace pipebound::io
