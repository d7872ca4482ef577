#include "io/listing/summary_rows.hpp"

#include <algorithm>

namespace pipebound::io {
namespace {

double depth_as_listed(const pipe::Feature& feature) {
  return feature.relative_depth.value_or(feature.depth.value_or(NAN));
}

}  // namespace

void SummaryRows::Statistics::add(double value) {
  count += 1;
  sum += value;
  least = std::min(least, value);
  most = std::max(most, value);
}

bool SummaryRows::Sizes::explain(const pipe::Feature& row) const {
  const auto is_near = [](double shown, double exact) {
    constexpr double rounding = 0.02;  // A mean of 25.5 may be shown as 26.
    return std::abs(shown - exact) <= rounding * exact;
  };
  if (depth.count < 2) return false;
  for (std::size_t i = 0; i < depth.all().size(); ++i) {
    if (is_near(depth_as_listed(row), depth.all()[i]) &&
        (!row.length || is_near(*row.length, length.all()[i]))) {
      return true;
    }
  }
  return false;
}

void SummaryRows::add(const pipe::Feature& feature) {
  if (is_latest_summed_) latest_ = {};
  is_latest_summed_ = false;
  for (Sizes* sizes : {&all_, &latest_}) {
    sizes->depth.add(depth_as_listed(feature));
    sizes->length.add(feature.length.value_or(0));
  }
}

bool SummaryRows::sums_up(const pipe::Feature& row) {
  const bool does = all_.explain(row) || latest_.explain(row);
  is_latest_summed_ = is_latest_summed_ || does;
  return does;
}

}  // namespace pipebound::io
