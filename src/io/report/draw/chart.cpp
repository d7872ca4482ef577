#include "io/report/draw/chart.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/report/draw/marks.hpp"

namespace pipebound::io::report {
namespace {

constexpr double top_margin = 10;
constexpr double row_height = 18;
constexpr double right_margin = 24;

/// Roughly, in pixels. A letter of several bytes is counted at its first.
double letter_width(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  if (code >= 0x80) return code < 0xC0 ? 0 : (code <= 0xE2 ? 7 : 12);
  if (std::string_view(" .,:'-()/fijlrtI").find(byte) != std::string_view::npos) return 3.7;
  if (std::string_view("mwMW%@").find(byte) != std::string_view::npos) return 10.5;
  return byte >= 'A' && byte <= 'Z' ? 8.6 : 6.8;
}

double text_width(const std::string& text) {
  double width = 0;
  for (const char byte : text) width += letter_width(byte);
  return width;
}

std::string shortened(const std::string& text, double width) {
  if (text_width(text) <= width) return text;
  double used = 12;
  const auto end = std::find_if(text.begin(), text.end(),
                                [&](char byte) { return (used += letter_width(byte)) > width; });
  return std::string(text.begin(), end) + "…";
}

std::string text_at(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escaped(text));
}

std::pair<Extent, Extent> extents_of(const std::vector<Series>& all) {
  Extent x;
  Extent y;
  for (const Series& series : all) {
    for (const double value : series.x) x.take(value);
    for (const double value : series.y) y.take(value);
    for (const double value : series.upper) (series.kind == Series::spans ? x : y).take(value);
    if (series.kind == Series::bars && series.x.size() > 1) {
      const double half = 0.5 * (series.x[1] - series.x[0]);
      x.take(series.x.front() - half);
      x.take(series.x.back() + half);
    }
  }
  return {x, y};
}

struct Legend {
  std::string svg;
  double height = 0;
};

Legend legend_of(const std::vector<Series>& all, double top, double width) {
  constexpr double sample_width = 25;
  constexpr double indent = 8;
  Legend legend;
  std::vector<std::string> shown{""};
  double x = width;
  for (const Series& series : all) {
    if (std::count(shown.begin(), shown.end(), series.name) > 0) continue;
    shown.push_back(series.name);
    const std::string name = shortened(series.name, width - 2 * sample_width);
    if (x + sample_width + text_width(name) > width) {
      x = indent;
      legend.height += row_height;
    }
    legend.svg += fmt::format(R"svg(<g transform="translate({:.0f} {})">{}{}</g>)svg", x,
                              top + legend.height - row_height / 2, draw_sample(series),
                              text_at(sample_width, 4, "start", name));
    x += sample_width + text_width(name) + 10;
  }
  return legend;
}

std::string axes_svg(const Chart& chart, const PlotArea& area, double left) {
  std::string grid;
  std::string labels;
  const double room =
      area.width / static_cast<double>(std::max<std::size_t>(chart.x.names.size(), 1));
  for (const auto& [value, label] : area.x.ticks()) {
    grid += fmt::format("M{:.1f} 0v{}", area.across(value), area.height);
    labels += text_at(area.across(value), area.height + 19, "middle", shortened(label, room));
  }
  for (const auto& [value, label] : area.y.ticks()) {
    grid += fmt::format("M0 {:.1f}h{}", area.down(value), area.width);
    labels += text_at(-7, area.down(value) + 4, "end", shortened(label, left - 10));
  }
  labels += text_at(area.width / 2, area.height + 37, "middle", chart.x.label);
  return fmt::format(
      R"svg(<path d="{}" stroke="#e3e7eb"/><path d="M0 0V{}H{}" fill="none" stroke="{}"/>{})svg"
      R"svg(<g transform="rotate(-90)">{}</g>)svg",
      grid, area.height, area.width, colour::grey, labels,
      text_at(-area.height / 2, 13 - left, "middle", chart.y.label));
}

}  // namespace

void Chart::add_limit(const std::string& name, double value, const char* unit) {
  if (!std::isfinite(value)) return;
  add({Series::levels,
       fmt::format("{} {}{}", name, figure(value), unit),
       colour::red,
       {},
       {value}});
}

bool Chart::is_blank() const {
  const auto has_place = [&](double value) {
    return std::isfinite(value) && (value > 0 || y.kind != Axis::log);
  };
  return std::none_of(series.begin(), series.end(), [&](const Series& one) {
    return one.kind != Series::levels &&
           (std::any_of(one.y.begin(), one.y.end(), has_place) ||
            std::any_of(one.upper.begin(), one.upper.end(), has_place));
  });
}

std::string Chart::svg() const {
  const double width = wide ? 960 : 468;
  const bool has_rows = !y.names.empty();
  const double height = has_rows ? 20.0 * static_cast<double>(y.names.size()) + 10 : 220;
  const auto [x_extent, y_extent] = extents_of(series);
  const Scale y_scale(y, y_extent, 7, true);
  double left = 0;
  for (const auto& tick : y_scale.ticks()) left = std::max(left, text_width(tick.label));
  left = std::round(std::min(left + (has_rows ? 18 : 34), 0.4 * width));
  const PlotArea area{Scale(x, x_extent, wide ? 13 : (has_rows ? 4 : 7), false), y_scale,
                      width - left - right_margin, height, has_rows};
  const double foot = top_margin + height + 45;
  const Legend legend = legend_of(series, foot, width);

  std::string drawing = axes_svg(*this, area, left);
  for (const Series& one : series) drawing += draw_series(one, area);
  return fmt::format(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" aria-label="{}")svg"
      R"svg( font-family="Helvetica,Arial,sans-serif" font-size="12" fill="{}">)svg"
      R"svg(<rect width="100%" height="100%" fill="#fff"/>{})svg"
      R"svg(<g transform="translate({} {})">{}</g></svg>)svg",
      width, foot + legend.height, escaped(title), colour::ink, legend.svg, left, top_margin,
      drawing);
}

}  // namespace pipebound::io::report
