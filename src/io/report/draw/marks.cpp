#include "io/report/draw/marks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pipebound::io::report {
namespace {

constexpr std::size_t most_dots_on_a_line = 32;
constexpr const char* cross_path = "m-4 -4l8 8m0 -8l-8 8";
constexpr const char* ring_path = "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0 -14 0";

std::string step_to(char command, double x, double y) {
  return fmt::format("{}{} {}", command, std::round(10 * x) / 10, std::round(10 * y) / 10);
}

std::string stroked(const std::string& path, const char* colour, double width,
                    const char* more = "") {
  if (path.empty()) return "";
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"{}/>)", path, colour,
                     width, more);
}

std::string dotted(const std::string& path, const char* colour, double size) {
  return stroked(path, colour, size, R"( stroke-linecap="round")");
}

std::string styled(const Series& series, const std::string& path) {
  switch (series.kind) {
    case Series::band:
    case Series::bars:
      return fmt::format(R"(<path d="{}" fill="{}" fill-opacity="{:.2f}"/>)", path, series.colour,
                         series.kind == Series::band ? series.shade : 0.6);
    case Series::dots:
      return dotted(path, series.colour, series.x.size() > 200 ? 4 : 7);
    case Series::spans:
      return stroked(path, series.colour, 11, R"( stroke-opacity="0.55")");
    case Series::dashed:
    case Series::levels:
      return stroked(path, series.colour, 1.5, R"( stroke-dasharray="6 4")");
    case Series::events:
      return stroked(path, series.colour, 1.2, R"( stroke-dasharray="2 3")");
    default:
      return stroked(path, series.colour, 1.8, R"( stroke-linejoin="round")");
  }
}

/// `shape` at each point inside the plot, and only once in a square of `cell` pixels.
std::string shapes_path(const Series& series, const PlotArea& area, const char* shape, int cell) {
  const auto columns = static_cast<std::size_t>(area.width / cell) + 2;
  std::vector<bool> taken(columns * (static_cast<std::size_t>(area.height / cell) + 2));
  std::string path;
  for (std::size_t i = 0; i < std::min(series.x.size(), series.y.size()); ++i) {
    const double x = area.across(series.x[i]);
    const double y = area.down(series.y[i]);
    if (!(x > -0.5 && x < area.width + 0.5 && y > -0.5 && y < area.height + 0.5)) continue;
    const auto square = static_cast<std::size_t>(std::abs(y) / cell) * columns +
                        static_cast<std::size_t>(std::abs(x) / cell);
    if (taken[square]) continue;
    taken[square] = true;
    path += step_to('M', x, y) + shape;
  }
  return path;
}

/// A line breaks where a value is missing, or is 0 on a log axis.
std::string line_path(const Series& series, const PlotArea& area) {
  std::string path;
  bool joined = false;
  for (std::size_t i = 0; i < std::min(series.x.size(), series.y.size()); ++i) {
    const double x = area.across(series.x[i]);
    const double y = area.down(series.y[i]);
    const bool has_place = std::isfinite(x + y);
    if (has_place) path += step_to(joined ? 'L' : 'M', x, y);
    joined = has_place;
  }
  return path;
}

/// A band of one point is a narrow box.
std::string band_path(const Series& series, const PlotArea& area) {
  const auto down = [&](double value) {
    return std::clamp(area.down(value), -area.height, 2 * area.height);
  };
  const double reach = series.x.size() == 1 ? 9 : 0;
  std::string out;
  std::string back;
  for (std::size_t i = 0; i < std::min({series.x.size(), series.y.size(), series.upper.size()});
       ++i) {
    const double x = area.across(series.x[i]);
    const double low = down(series.y[i]);
    const double high = down(series.upper[i]);
    if (std::isnan(x + low + high)) continue;
    out += step_to(out.empty() ? 'M' : 'L', x - reach, high);
    back.insert(0, step_to('L', x - reach, low));
    if (reach > 0) out += step_to('L', x + reach, high) + step_to('L', x + reach, low);
  }
  return out + back;
}

std::string bars_path(const Series& series, const PlotArea& area) {
  const std::size_t count = std::min(series.x.size(), series.y.size());
  const double pitch = count > 1 ? area.across(series.x[1]) - area.across(series.x[0]) : 40;
  std::string path;
  for (std::size_t i = 0; i < count; ++i) {
    if (!(series.y[i] > 0)) continue;
    path += step_to('M', area.across(series.x[i]) - 0.42 * pitch, area.down(series.y[i]));
    path += fmt::format("h{0:.1f}V{1}h-{0:.1f}z", 0.84 * pitch, area.height);
  }
  return path;
}

std::string spans_path(const Series& series, const PlotArea& area) {
  std::string path;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double from = std::max(area.across(series.x[i]), 0.0);
    const double length = area.across(series.upper[i]) - from;
    if (!std::isfinite(length)) continue;
    path +=
        step_to('M', from, area.down(series.y[i])) + fmt::format("h{:.1f}", std::max(length, 2.0));
  }
  return path;
}

std::string rules_path(const Series& series, const PlotArea& area) {
  std::string path;
  for (const double y : series.y)
    path += step_to('M', 0, area.down(y)) + fmt::format("h{}", area.width);
  for (const double x : series.x)
    path += step_to('M', area.across(x), 0) + fmt::format("v{}", area.height);
  return path;
}

/// An inner svg element hides whatever leaves it.
std::string clipped(const std::string& drawing, const PlotArea& area) {
  return fmt::format(R"(<svg y="-1" width="{0}" height="{1}" viewBox="0 -1 {0} {1}">{2}</svg>)",
                     area.width, area.height + 1, drawing);
}

}  // namespace

double PlotArea::across(double value) const { return width * x.fraction(value); }

double PlotArea::down(double value) const {
  return height * (y_runs_down ? y.fraction(value) : 1 - y.fraction(value));
}

std::string draw_series(const Series& series, const PlotArea& area) {
  switch (series.kind) {
    case Series::line:
    case Series::dashed: {
      const std::size_t most = series.kind == Series::line ? most_dots_on_a_line : 1;
      return clipped(styled(series, line_path(series, area)), area) +
             (series.x.size() > most
                  ? ""
                  : dotted(shapes_path(series, area, "h0", 3), series.colour, 5));
    }
    case Series::band:
      return clipped(styled(series, band_path(series, area)), area);
    case Series::dots:
      return styled(series, shapes_path(series, area, "h0", series.x.size() > 2000 ? 4 : 2));
    case Series::crosses:
      return styled(series, shapes_path(series, area, cross_path, 3));
    case Series::rings:
      return styled(series, shapes_path(series, area, ring_path, 3));
    case Series::bars:
      return styled(series, bars_path(series, area));
    case Series::spans:
      return styled(series, spans_path(series, area));
    default:
      return clipped(styled(series, rules_path(series, area)), area);
  }
}

std::string draw_sample(const Series& series) {
  switch (series.kind) {
    case Series::band:
    case Series::bars:
      return styled(series, "M0 -6h20v12h-20z");
    case Series::dots:
      return dotted("M10 0h0", series.colour, 7);
    case Series::crosses:
      return styled(series, std::string("M10 0") + cross_path);
    case Series::rings:
      return styled(series, std::string("M10 0") + ring_path);
    case Series::events:
      return styled(series, "M10 -7v14");
    default:
      return styled(series, "M0 0h20");
  }
}

}  // namespace pipebound::io::report
