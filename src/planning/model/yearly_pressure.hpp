#pragma once

#include "pipebound/random/marginal.hpp"
#include "planning/kernels/kernels.hpp"

namespace pipebound::planning {

/// The greatest pressure of a year, where each year has its own.
struct YearlyPressure {
  /// The pressure must be random.
  explicit YearlyPressure(random::Marginal of_pressure);

  random::Marginal marginal;
  Exceedance exceedance;
};

}  // namespace pipebound::planning
