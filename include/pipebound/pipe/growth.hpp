// How a defect deepens: d(t) = depth + rate × clock(t).
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "pipebound/pipe/facts.hpp"
#include "pipebound/random/real.hpp"

namespace pipebound::pipe {

using namespace random::real;

enum class GrowthLaw {
  linear,             ///< clock(t) = t.
  power_law,          ///< clock(t) = t^exponent.
  gamma_process,      ///< clock is a gamma process of mean t and shape `shape_rate`·t.
  de_waard_milliams,  ///< Linear, at the rate that CO2 corrosion gives.
};

struct Growth {
  GrowthLaw law = GrowthLaw::linear;
  double exponent = 1;
  double shape_rate = 0;  ///< A year.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(law, exponent, shape_rate);
  }
};

struct GrowthLawFacts {
  enum Clock {
    age,     ///< Depth is linear in time.
    curved,  ///< A function of the age; see `clock`.
    random   ///< A gamma process, which can jump between inspections.
  };
  /// The law's own key in `[growth]`, if it has one. It is above 0.
  struct Parameter {
    std::string_view key;
    double Growth::*value;
    double least, most;
  };

  GrowthLaw id;
  std::string_view name;
  Clock clock;
  std::array<std::string_view, 4> variables;  ///< Those that `growth_rate` reads.
  Parameter parameter;
  bool starts_intact;  ///< The depth at the start is 0 unless the deck gives one.

  constexpr bool uses(std::string_view variable) const {
    return std::find(variables.begin(), variables.end(), variable) != variables.end();
  }
};

// clang-format off
inline constexpr auto growth_law_facts = in_order<GrowthLawFacts>({
  {GrowthLaw::linear, "linear", GrowthLawFacts::age, {"depth_rate"}, {}, false},
  {GrowthLaw::power_law, "power_law", GrowthLawFacts::curved, {"depth_rate"},
   {"exponent", &Growth::exponent, 0.01, 5}, false},
  {GrowthLaw::gamma_process, "gamma_process", GrowthLawFacts::random, {"depth_rate"},
   {"shape_rate", &Growth::shape_rate, 0, HUGE_VAL}, false},
  {GrowthLaw::de_waard_milliams, "de_waard_milliams", GrowthLawFacts::age,
   {"rate_factor", "pressure", "temperature", "co2_fraction"}, {}, true}});
// clang-format on

inline constexpr auto growth_law_names = names_in(growth_law_facts);

constexpr const GrowthLawFacts& facts(GrowthLaw law) {
  return growth_law_facts[static_cast<int>(law)];
}
constexpr bool is_linear(GrowthLaw law) { return facts(law).clock == GrowthLawFacts::age; }
constexpr bool has_jumps(GrowthLaw law) { return facts(law).clock == GrowthLawFacts::random; }

/// The law's clock at an age. For a random clock, its mean.
inline double clock(const Growth& growth, double age) {
  switch (growth.law) {
    case GrowthLaw::power_law:
      return std::pow(age, growth.exponent);
    case GrowthLaw::linear:
    case GrowthLaw::gamma_process:
    case GrowthLaw::de_waard_milliams:
      return age;
  }
  throw std::logic_error("no such growth law");
}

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

template <class Real>
struct GrowthVariables {
  Real depth_rate, rate_factor, pressure, temperature, co2_fraction;
};

/// The depth gained for each unit of the law's clock. Bounds rely on its rising with each of the
/// law's variables but the pressure.
template <class Real>
Real growth_rate(GrowthLaw law, const GrowthVariables<Real>& x) {
  switch (law) {
    case GrowthLaw::de_waard_milliams:
      return x.rate_factor * co2_corrosion_rate(x.pressure, x.temperature, x.co2_fraction);
    case GrowthLaw::linear:
    case GrowthLaw::power_law:
    case GrowthLaw::gamma_process:
      return x.depth_rate;
  }
  throw std::logic_error("no such growth law");
}

}  // namespace pipebound::pipe
