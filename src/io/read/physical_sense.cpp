#include "io/read/physical_sense.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

struct PlausibleRange {
  std::string_view quantity;
  Dimension dimension;
  double least, usual_least, usual_most, most;
  std::vector<std::string_view> likely_units;  ///< Those that an engineer may have had in mind.
};

/// The usual ranges take in line pipe from 2 to 80 inches, and from grade A25 to X120.
const std::vector<PlausibleRange>& plausible_ranges() {
  using enum Dimension;
  static const std::vector<PlausibleRange> ranges{
      {"diameter", length, 10, 60, 2100, 5000, {"mm", "in", "m"}},
      {"wall", length, 1, 2, 65, 150, {"mm", "in", "mil", "m"}},
      {"length", length, 0, 1, 30'000, HUGE_VAL, {"mm", "in", "m"}},
      {"yield_strength", pressure, 125, 170, 900, 2000, {"MPa", "ksi", "psi", "kPa", "Pa", "bar"}},
      {"tensile_strength",
       pressure,
       150,
       300,
       1150,
       2500,
       {"MPa", "ksi", "psi", "kPa", "Pa", "bar"}},
      {"pressure", pressure, 0, 0.1, 50, 200, {"MPa", "psi", "bar", "kPa", "Pa"}},
      {"depth_rate", rate, 0, 0, 5, HUGE_VAL, {"mpy", "um/yr"}},
      {"temperature", temperature, 200, 250, 450, 800, {"degC", "degF"}},
      {"co2_fraction", none, 0, 0, 1, 1, {"%"}},
      {"model_error", none, 0, 0.5, 2.5, HUGE_VAL, {"%"}},
      {"bias", none, 0, 0.5, 2, HUGE_VAL, {"%"}}};
  return ranges;
}

std::string sensible_units(const PlausibleRange& range, double as_written) {
  std::vector<std::string> readings;
  for (const std::string_view symbol : range.likely_units) {
    const double value = find_unit(symbol, range.dimension).value().convert(as_written);
    if (value >= range.usual_least && value <= range.usual_most) {
      readings.push_back(fmt::format("\"{:g} {}\"", as_written, symbol));
    }
  }
  return readings.empty() ? "" : fmt::format("; {} would make sense", fmt::join(readings, " or "));
}

}  // namespace

WrittenNumber as_written(const Node& node) {
  if (!node.is_string()) return {node.number(), ""};
  std::string_view text = trim(node.string());
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = NAN;
  const char* const end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  return {number, std::string(trim(text.substr(end - text.data())))};
}

std::optional<Implausibility> judge_value(std::string_view quantity, double value,
                                          double as_written) {
  const auto range = std::find_if(plausible_ranges().begin(), plausible_ranges().end(),
                                  [&](const auto& known) { return known.quantity == quantity; });
  if (range == plausible_ranges().end()) return std::nullopt;
  if (value >= range->usual_least && value <= range->usual_most) return std::nullopt;
  const bool is_impossible = value < range->least || value > range->most;
  const std::string unit = range->dimension == Dimension::none
                               ? ""
                               : fmt::format(" {}", unit_symbols(range->dimension)[0]);
  return Implausibility{
      is_impossible, fmt::format("a {} of {:g}{} is {} a steel pipeline{}", quantity, value, unit,
                                 is_impossible ? "impossible in" : "unlikely in",
                                 sensible_units(*range, as_written))};
}

double read_wall(const Node& node, Warnings& warnings) {
  const double wall = node.positive(Dimension::length);
  if (const auto doubt = judge_value("wall", wall, as_written(node).number)) {
    if (doubt->is_impossible) node.fail(doubt->cause);
    warnings.push_back(fmt::format("{}: {}", node.place(), doubt->cause));
  }
  return wall;
}

void warn_if_fraction(const Node& node, Warnings& warnings) {
  const Node greatest = node.is_array() ? node.elements().back() : node;
  if (!greatest.is_number() || greatest.number() <= 0 || greatest.number() >= 1) return;
  warnings.push_back(fmt::format(
      "{}: {} is in % of wall, and {:g} looks like a fraction; if it is one, write {:g}",
      node.place(), node.full_key(), greatest.number(), 100 * greatest.number()));
}

std::optional<Implausibility> judge_proportions(double diameter, double wall) {
  // The heaviest line pipe has a ratio near 5.5, and the lightest one near 150.
  constexpr double least = 5;
  constexpr double usual_least = 8;
  constexpr double usual_most = 200;
  const double ratio = diameter / wall;
  if (ratio >= usual_least && ratio <= usual_most) return std::nullopt;
  const double in_inches = find_unit("in", Dimension::length).value().convert(ratio);
  return Implausibility{
      ratio < least,
      fmt::format("a wall of {:g} mm in a diameter of {:g} mm is {} a pipeline; {}", wall, diameter,
                  ratio < least ? "impossible in" : "unlikely in",
                  in_inches >= usual_least && in_inches <= usual_most
                      ? fmt::format("a diameter of \"{:g} in\" would make sense", diameter)
                      : "check the units")};
}

std::optional<Implausibility> judge_strengths(double yield_strength, double tensile_strength) {
  // A measured mean yield strength can pass a specified least tensile strength, but not by much.
  constexpr double greatest_ratio = 1.1;
  if (yield_strength <= tensile_strength) return std::nullopt;
  return Implausibility{
      yield_strength > greatest_ratio * tensile_strength,
      fmt::format("the yield_strength of {:g} MPa is above the tensile_strength of "
                  "{:g} MPa; check their order and units",
                  yield_strength, tensile_strength)};
}

}  // namespace pipebound::io
