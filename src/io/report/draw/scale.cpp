#include "io/report/draw/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace pipebound::io::report {
namespace {

/// The least of 1, 2 and 5 times a power of ten that is not below `value`.
double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double digit : {1, 2, 5}) {
    if (digit * decade >= value * (1 - 1e-9)) return digit * decade;
  }
  return 10 * decade;
}

double round_down(double value) { return 1 / round_up(1 / value); }

std::string power_of_ten(int exponent) {
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = exponent < 0 ? "10⁻" : "10";
  for (const char digit : std::to_string(std::abs(exponent))) text += raised.at(digit - '0');
  return text;
}

}  // namespace

void Extent::take(double value) {
  if (!std::isfinite(value)) return;
  least = std::min(least, value);
  most = std::max(most, value);
  if (value > 0) least_positive = std::min(least_positive, value);
}

Scale::Scale(const Axis& axis, Extent extent, int most_ticks, bool rounded) {
  constexpr double wide_ratio = 12;
  const bool is_wide = extent.least > 0 && extent.most > wide_ratio * extent.least;
  is_log_ = axis.kind == Axis::log || (axis.kind == Axis::log_if_wide && is_wide);
  if (!axis.names.empty()) {
    fit_names(axis.names);
  } else if (is_log_) {
    constexpr double smallest = 1e-300;
    const double most = extent.most > 0 ? extent.most : 1;
    const double floor = std::max(std::min(axis.floor, most / 100), smallest);
    fit_log(std::max(std::min(extent.least_positive, most), floor), std::max(most, floor),
            most_ticks);
  } else {
    const bool is_tight = axis.kind == Axis::linear || axis.kind == Axis::whole;
    if (!is_tight || extent.least > extent.most) extent.take(0);
    fit_linear(extent, most_ticks, axis.kind == Axis::whole || axis.kind == Axis::counts, rounded);
  }
}

double Scale::fraction(double value) const {
  return ((is_log_ ? std::log10(value) : value) - low_) / (high_ - low_);
}

void Scale::fit_names(const std::vector<std::string>& names) {
  low_ = -0.5;
  high_ = static_cast<double>(names.size()) - 0.5;
  for (const std::string& name : names)
    ticks_.push_back({static_cast<double>(ticks_.size()), name});
}

void Scale::fit_log(double least, double most, int most_ticks) {
  if (most < 2 * least) least = most / 2;
  low_ = std::log10(round_down(least));
  high_ = std::log10(round_up(most));
  const bool has_subticks = high_ - low_ < std::max(2.0, 0.4 * most_ticks);
  const int step = has_subticks ? 1 : static_cast<int>(std::ceil((high_ - low_) / most_ticks));
  const bool is_plain = has_subticks || (low_ > -4 && high_ < 6);
  for (auto exponent = static_cast<int>(std::floor(high_ + 1e-9)); exponent > low_ - 1;
       exponent -= step) {
    for (const int digit : {1, 2, 5}) {
      const double value = digit * std::pow(10, exponent);
      if (std::abs(fraction(value) - 0.5) > 0.5001 || (digit > 1 && !has_subticks)) continue;
      ticks_.push_back({value, is_plain || exponent == 0 ? figure(value) : power_of_ten(exponent)});
    }
  }
}

void Scale::fit_linear(const Extent& extent, int most_ticks, bool whole, bool rounded) {
  low_ = extent.least;
  high_ = extent.most;
  if (high_ - low_ <= 1e-9 * std::abs(high_) + 1e-300) {
    const double margin = whole || high_ == 0 ? 1 : 0.1 * std::abs(high_);
    if (low_ != 0) low_ -= margin;
    high_ += margin;
  }
  const double step = std::max(round_up((high_ - low_) / most_ticks), whole ? 1.0 : 0.0);
  const double margin = 0.02 * (high_ - low_);
  low_ = rounded ? step * std::floor(low_ / step) : low_ - margin;
  high_ = rounded ? step * std::ceil((high_ + margin) / step) : high_ + margin;
  if (rounded && extent.most <= 1 + 1e-9) high_ = std::min(high_, std::max(1.0, low_ + step));
  const auto first = std::llround(std::ceil(low_ / step - 1e-6));
  const auto last = std::llround(std::floor(high_ / step + 1e-6));
  for (auto i = first; i <= last; ++i) {
    const double value = static_cast<double>(i) * step;
    ticks_.push_back(
        {value, step >= 1 && step < 1e9 ? figure(value) : fmt::format("{:.8g}", value)});
  }
}

}  // namespace pipebound::io::report
