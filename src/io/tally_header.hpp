// What the words of a listing's header mean.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "pipebound/io/units.hpp"

namespace pipebound::io {

enum class TallyField {
  depth,
  length,
  width,
  wall,
  diameter,
  yield_strength,
  tensile_strength,
  pressure,
  distance,
  clock,
  event,
  cluster,
  id,
  joint
};

inline constexpr std::array<std::string_view, 14> tally_field_names{
    "depth",          "length",           "width",    "wall",     "diameter",
    "yield_strength", "tensile_strength", "pressure", "distance", "clock",
    "event",          "cluster",          "id",       "joint"};

inline std::string_view name(TallyField field) {
  return tally_field_names.at(static_cast<std::size_t>(field));
}

constexpr bool is_numeric(TallyField field) { return field <= TallyField::clock; }

Dimension dimension_of(TallyField field);

/// A unit of a field. For a depth in % of wall, `is_relative` is set and the result is a fraction.
struct FieldUnit {
  Unit unit;
  bool is_relative = false;
};
std::optional<FieldUnit> find_field_unit(std::string_view symbol, TallyField field);

/// A header cell, such as "Max. Depth [%]".
struct Heading {
  std::string key;   ///< The name in small letters and digits alone: "maxdepth".
  std::string unit;  ///< "%"; empty if it names none.
};
Heading parse_heading(std::string_view text);

/// The unit of a cell that holds nothing else, with or without brackets; else empty.
std::string unit_alone(std::string_view text);

/// How usual a spelling of the field this is, 0 being the surest; empty if it is none.
std::optional<int> spelling_rank(const Heading& heading, TallyField field);

}  // namespace pipebound::io
