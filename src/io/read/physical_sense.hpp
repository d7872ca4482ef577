// What a steel pipeline can be, and what it usually is. docs/decks.md gives the ranges.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pipebound/io/deck.hpp"

namespace pipebound::io {

/// Two statements of one value agree within this share, as 9.5 mm and 0.375 in do.
inline constexpr double agreement_tolerance = 0.01;

struct Implausibility {
  bool is_impossible = false;  ///< Otherwise only unlikely.
  std::string cause;           ///< With the unit that would make sense of the value, if any does.
};

/// A number of a deck before its unit is applied.
struct WrittenNumber {
  double number = 0;
  std::string symbol;  ///< Empty for a bare number.
};
WrittenNumber as_written(const Node& node);

/// Judges a quantity that is named as its variable is. `value` is in the program's units, and
/// `as_written` is the number that the user gave, in whatever unit.
std::optional<Implausibility> judge_value(std::string_view quantity, double value,
                                          double as_written);

/// A deck's wall in mm, judged.
double read_wall(const Node& node, Warnings& warnings);

/// For a figure or an interval in % of wall, where a number under 1 is more likely to be a
/// fraction.
void warn_if_fraction(const Node& node, Warnings& warnings);

/// Judges a wall against its diameter, both in mm.
std::optional<Implausibility> judge_proportions(double diameter, double wall);

/// Judges a yield strength against its tensile strength.
std::optional<Implausibility> judge_strengths(double yield_strength, double tensile_strength);

}  // namespace pipebound::io
