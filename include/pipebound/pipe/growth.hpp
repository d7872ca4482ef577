// How a defect deepens: d(t) = depth + rate × clock(t).
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <string_view>

#include "pipebound/random/real.hpp"

namespace pipebound::pipe {

using namespace random::real;

enum class GrowthLaw {
  linear,             ///< clock(t) = t.
  power_law,          ///< clock(t) = t^exponent.
  gamma_process,      ///< clock is a gamma process of mean t and shape `shape_rate`·t.
  de_waard_milliams,  ///< Linear, at the rate that CO2 corrosion gives.
};

inline constexpr std::array<std::string_view, 4> growth_law_names{
    "linear", "power_law", "gamma_process", "de_waard_milliams"};

struct Growth {
  GrowthLaw law = GrowthLaw::linear;
  double exponent = 1;
  double shape_rate = 0;  ///< A year.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(law, exponent, shape_rate);
  }
};

/// The pressure, in bar, at which the fit of CO2's fugacity coefficient ends. It is held beyond.
inline constexpr double fugacity_fit_limit = 250;

/// De Waard and Milliams's corrosion rate in mm a year, from MPa and kelvin.
template <class Real>
Real co2_corrosion_rate(const Real& pressure, const Real& temperature, const Real& co2_fraction) {
  const Real bar = 10.0 * pressure;
  const Real log_fugacity =
      log(max(co2_fraction * bar, Real(1e-300))) +
      std::numbers::ln10 * min(bar, Real(fugacity_fit_limit)) * (0.0031 - 1.4 / temperature);
  return exp(std::numbers::ln10 * (5.8 - 1710.0 / temperature) + 0.67 * log_fugacity);
}

}  // namespace pipebound::pipe
