// The wall, diameter, strengths and pressure at each row. Many listings give them only at welds.
#pragma once

#include <array>

#include "io/listing/remarks.hpp"
#include "io/listing/rows.hpp"

namespace pipebound::io {

struct PipeField {
  TallyField field;
  std::optional<double> pipe::Feature::*member;
  bool is_low_severe;  ///< The cautious one of two values is the lower.

  double severer(double a, double b) const {
    return is_low_severe ? std::min(a, b) : std::max(a, b);
  }
};

inline constexpr std::array<PipeField, 5> pipe_fields{
    {{TallyField::wall, &pipe::Feature::wall, true},
     {TallyField::diameter, &pipe::Feature::diameter, false},
     {TallyField::yield_strength, &pipe::Feature::yield_strength, true},
     {TallyField::tensile_strength, &pipe::Feature::tensile_strength, true},
     {TallyField::pressure, &pipe::Feature::pressure, false}}};

class PipeValues {
 public:
  PipeValues(const Table& table, const ListedRows& rows) : table_(table), rows_(rows.all()) {}

  /// The value in a row, or else upstream of it. Empty if there is none, and an InputError if the
  /// cell that should give it cannot be read.
  std::optional<double> read(const ListedRow& row, const PipeField& field, Remarks& remarks);

 private:
  enum class Doubt : std::uint8_t { none, no_weld, blank_weld, differs_from_weld, by_row_order };
  struct Upstream {
    const ListedRow* source = nullptr;  ///< Its cell may be unreadable.
    Doubt doubt = Doubt::none;
  };

  std::optional<double> read_own(const ListedRow& row, const PipeField& field,
                                 Remarks& remarks) const;
  const std::vector<std::size_t>& order_along_line();
  const std::vector<Upstream>& upstream(const PipeField& field);

  const Table& table_;
  const std::vector<ListedRow>& rows_;
  std::vector<std::size_t> order_;
  bool is_order_sure_ = true;
  std::map<TallyField, std::vector<Upstream>> upstream_;
};

}  // namespace pipebound::io
