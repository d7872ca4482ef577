// The numbers in a listing's rows, in mm, MPa, metres along the line and degrees round it.
#pragma once

#include "io/tally_layout.hpp"
#include "pipebound/io/tally.hpp"

namespace pipebound::io {

class TallyValues {
 public:
  /// Settles each column's unit, and records it in `tally`.
  TallyValues(const Table& table, const Node& keys, const TallyLayout& layout, Tally& tally);

  bool has(TallyField field) const { return columns_.contains(field); }
  bool depth_is_relative() const { return columns_.at(TallyField::depth).unit.is_relative; }

  /// Whether the cell is missing, empty or says "n/a" or the like.
  bool is_blank(std::size_t row, TallyField field) const;
  /// Empty if the cell is blank or is no number.
  std::optional<double> find(std::size_t row, TallyField field);
  /// Empty if the cell is blank; an error if it is no number.
  std::optional<double> read(std::size_t row, TallyField field);
  /// The depth in mm from the column that is not used, if there is one.
  std::optional<double> second_depth(std::size_t row);

  [[noreturn]] void fail(std::size_t row, TallyField field, std::string_view cause) const;

 private:
  struct NumericColumn {
    TallyColumn place;
    FieldUnit unit;
    bool each_cell_has_unit = false;
  };
  std::optional<NumericColumn> settle_unit(TallyField field, const TallyColumn& place);
  std::optional<NumericColumn> settle_clock(const TallyColumn& place);
  std::optional<double> largest_bare_number(std::size_t column);
  std::optional<double> convert(std::size_t row, TallyField field, const NumericColumn& column);

  const Table& table_;
  const TallyLayout& layout_;
  NumberReader numbers_;
  std::map<TallyField, NumericColumn> columns_;
  std::optional<NumericColumn> second_depth_;
};

}  // namespace pipebound::io
