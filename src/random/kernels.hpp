#pragma once

#include <cstdint>

#include "pipebound/random/dispatch.hpp"
#include "pipebound/random/lanes.hpp"

namespace pipebound::random {

/// A smooth function on [−reach, reach] as cubic pieces, continued by straight lines.
struct Spline {
  static constexpr int reach = 14;
  static constexpr int knots_per_unit = 16;
  static constexpr int pieces = 2 * reach * knots_per_unit;
  std::array<std::array<double, 4>, pieces> coefficients;
};

struct Kernels {
  void (*normal_cdf)(const Lanes& u, Lanes& p);
  void (*normal_quantile)(const Lanes& p, Lanes& u);
  /// x = offset + scale·y, and its exponential.
  void (*affine)(double offset, double scale, const Lanes& y, Lanes& x);
  void (*exp_affine)(double offset, double scale, const Lanes& y, Lanes& x);
  void (*spline)(const Spline& spline, const Lanes& u, Lanes& y);
  /// Owen-scrambles bit-reversed Sobol coordinates, `common` ^ `own`, into numbers in (0, 1).
  void (*scramble)(std::uint32_t common, const std::uint32_t* own, const std::uint32_t* seeds,
                   Lanes& p);

  template <Isa>
  static Kernels compiled_for();
};

}  // namespace pipebound::random
