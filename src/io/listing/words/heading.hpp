// What the words of one header cell mean.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/listing/words/vocabulary.hpp"

namespace pipebound::io {

inline constexpr double degrees_an_hour = 30;

/// A unit of a field. For a depth in % of wall, `is_relative` is set and the result is a fraction.
struct FieldUnit {
  Unit unit;
  bool is_relative = false;

  bool operator==(const FieldUnit& other) const {
    return unit.scale == other.unit.scale && is_relative == other.is_relative;
  }
};
std::optional<FieldUnit> find_field_unit(std::string_view symbol, TallyField field);

/// A header cell, such as "Max. Depth [%]".
struct Heading {
  std::string words;  ///< The name, as `words_of` gives it: " max depth ".
  std::string unit;   ///< "%"; empty if it names none. POF's headers offer two: "%.t or mm".
};
Heading parse_heading(std::string_view text);

/// Whether a unit is a choice between a share of the wall and a length.
bool is_choice_of_units(std::string_view unit);

/// The unit of a cell that holds nothing else, with or without brackets; else empty.
std::string unit_alone(std::string_view text);

/// How usual a spelling of the field this is, 0 being the surest; empty if it is none.
std::optional<int> spelling_rank(const Heading& heading, TallyField field);
std::optional<int> spelling_rank(const Heading& heading, const FieldVocabulary& known);

/// Whether it spells any field.
bool names_a_field(const Heading& heading);

}  // namespace pipebound::io
