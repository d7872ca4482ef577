#pragma once

#include <cstddef>
#include <optional>

namespace pipebound::pipe {

/// One metal-loss row of an inspection listing, in mm and MPa. What the listing lacks is empty.
struct Feature {
  std::size_t row = 0;             ///< The row in its file, counted from 1 as a spreadsheet does.
  std::optional<double> distance;  ///< Along the line, in metres.
  std::optional<double> clock;     ///< Round the pipe, in degrees from the top.
  std::optional<double> depth;
  std::optional<double> relative_depth;  ///< As a fraction of the wall.
  std::optional<double> length, width;
  std::optional<double> diameter, wall, yield_strength, tensile_strength, pressure;
  std::optional<double> effective_area_pressure;  ///< The vendor's failure pressure by that method.
  /// What comparing runs says of the true depth, and of its growth in mm a year.
  std::optional<double> fitted_depth{}, fitted_depth_sd{}, depth_rate{}, depth_rate_sd{};
};

}  // namespace pipebound::pipe
