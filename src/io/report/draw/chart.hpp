// Labelled plots as SVG that needs no style sheet, script or font of its own.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "io/report/draw/scale.hpp"

namespace pipebound::io::report {

namespace colour {
inline constexpr const char* blue = "#0b66a8";
inline constexpr const char* orange = "#d9730d";
inline constexpr const char* red = "#b3261e";
inline constexpr const char* grey = "#77818b";
inline constexpr const char* ink = "#1d2730";

inline const char* nth(std::size_t index) {
  constexpr std::array palette{blue,      orange,    "#12876a", "#a8509b",
                               "#4fb0d9", "#8a6d1f", "#5b4fc4", grey};
  return palette.at(index % palette.size());
}
}  // namespace colour

struct Series {
  enum Kind {
    line,     ///< Through (x, y), with a dot at each point if they are few.
    dashed,   ///< The same, without dots.
    band,     ///< Shaded from y to `upper`.
    dots,     ///< Those that would hide one another are drawn once.
    crosses,  ///< At (x, y).
    rings,    ///< Round (x, y).
    bars,     ///< From 0 up to y, at evenly spaced x.
    spans,    ///< From x across to `upper`, at y.
    levels,   ///< Across the whole plot at each y.
    events,   ///< Up the whole plot at each x.
  };

  Kind kind = line;
  std::string name{};  ///< For the legend, if it is to be there.
  const char* colour = colour::blue;
  std::vector<double> x{}, y{}, upper{};
  double shade = 0.2;  ///< The opacity of a band.
};

struct Chart {
  std::string title;
  Axis x, y;                     ///< Names on `y` run downwards.
  std::vector<Series> series{};  ///< Later ones are drawn on top.
  std::string note{};            ///< For under the plot.
  bool wide = false;             ///< The page's whole width, rather than half.

  void add(Series added) { series.push_back(std::move(added)); }

  /// A limit across the plot, unless it is NaN.
  void add_limit(const std::string& name, double value, const char* unit = "");

  /// Whether it has nothing to draw but limits and events.
  bool is_blank() const;

  std::string svg() const;
};

}  // namespace pipebound::io::report
