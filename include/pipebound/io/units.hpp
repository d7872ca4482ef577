// Units are converted once, on the way in.
#pragma once

#include <optional>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace pipebound::io {

/// What a number measures. A number without a unit is in the unit named here.
enum class Dimension {
  none,                    ///< A pure number; "5 %" is 0.05.
  percent,                 ///< %; "5 %" is 5.
  length,                  ///< mm
  distance,                ///< m, along the line
  per_length,              ///< 1/mm
  pressure,                ///< MPa
  time,                    ///< years
  rate,                    ///< mm a year
  temperature,             ///< K
  temperature_difference,  ///< K; "2 degC" is 2, as for a standard deviation.
  angle,                   ///< degrees
};

struct Unit {
  double scale = 1, offset = 0;

  double convert(double value) const { return value * scale + offset; }
};

/// The unit written as `symbol`, if it is one of that dimension. Case and a final "." are ignored.
std::optional<Unit> find_unit(std::string_view symbol, Dimension dimension);

/// The usual symbols of a dimension, its own unit first.
std::vector<std::string_view> unit_symbols(Dimension dimension);

/// The value of text such as "24 in" or "0.1 mm/yr". Throws std::invalid_argument with the cause.
double parse_quantity(std::string_view text, Dimension dimension);

}  // namespace pipebound::io
