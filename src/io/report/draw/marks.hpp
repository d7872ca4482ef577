// How each kind of series is drawn.
#pragma once

#include <string>

#include "io/report/draw/chart.hpp"

namespace pipebound::io::report {

/// The rectangle inside a chart's axes, in pixels from its own top left corner.
struct PlotArea {
  Scale x, y;
  double width = 0, height = 0;
  bool y_runs_down = false;

  double across(double value) const;
  double down(double value) const;
};

std::string draw_series(const Series& series, const PlotArea& area);

/// A sample for the legend, 20 pixels wide and centred on y = 0.
std::string draw_sample(const Series& series);

}  // namespace pipebound::io::report
