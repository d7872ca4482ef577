// From values to places along one axis of a chart.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "io/wording/words.hpp"

namespace pipebound::io::report {

using namespace wording;

struct Axis {
  enum Kind {
    linear,     ///< Just wide enough for the values.
    from_zero,  ///< Linear, and takes in 0.
    whole,      ///< Linear, with ticks at whole numbers only.
    counts,     ///< Both of those.
    log,
    log_if_wide,  ///< Log if the values are positive and far apart, else from zero.
  };

  std::string label{};  ///< With the unit.
  Kind kind = linear;
  double floor = 0;                  ///< A log axis goes no lower.
  std::vector<std::string> names{};  ///< If any, the axis has these at 0, 1, … and no numbers.
};

/// The least and greatest of the finite values that it was shown.
struct Extent {
  double least = HUGE_VAL, least_positive = HUGE_VAL, most = -HUGE_VAL;

  void take(double value);
};

class Scale {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  /// `rounded` takes a linear axis out to its next ticks; otherwise it has a small margin.
  Scale(const Axis& axis, Extent extent, int most_ticks, bool rounded);

  /// 0 at the low end and 1 at the high end. On a log axis, 0 lies at minus infinity.
  double fraction(double value) const;

  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void fit_names(const std::vector<std::string>& names);
  void fit_log(double least, double most, int most_ticks);
  void fit_linear(const Extent& extent, int most_ticks, bool whole, bool rounded);

  bool is_log_ = false;
  double low_ = 0, high_ = 1;  ///< Powers of ten on a log axis.
  std::vector<Tick> ticks_;
};

}  // namespace pipebound::io::report
