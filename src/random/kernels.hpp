#pragma once

#include <cstdint>

#include "pipebound/random/dispatch.hpp"
#include "pipebound/random/lanes.hpp"
#include "pipebound/random/real.hpp"

namespace pipebound::random {

/// A smooth function on [−reach, reach] as cubic pieces, continued by straight lines.
struct Spline {
  static constexpr int reach = 14;
  static constexpr int knots_per_unit = 16;
  static constexpr int pieces = 2 * reach * knots_per_unit;
  std::array<std::array<double, 4>, pieces> coefficients;
  alignas(16) std::array<std::array<float, 4>, pieces> single_coefficients;

  /// Always inlined, so that no instruction set's copy can stand in for another's.
  [[gnu::always_inline]] double operator()(double u) const {
    const double position = (u + reach) * knots_per_unit;
    const int piece = static_cast<int>(real::min(real::max(position, 0.0), pieces - 1.0));
    const double s = position - piece;
    return at(piece, s, real::min(real::max(s, 0.0), 1.0));
  }

  /// At `s` knots past a piece's start; `inside` is that held within the piece.
  [[nodiscard, gnu::always_inline]] double at(int piece, double s, double inside) const {
    const auto& c = coefficients[piece];
    return c[0] + s * (c[1] + inside * (c[2] + inside * c[3]));
  }
};

struct Kernels {
  void (*normal_cdf)(const Lanes& u, Lanes& p);
  void (*normal_quantile)(const Lanes& p, Lanes& u);
  /// The same at (offset + p)·scale, in single precision: within 1e-5, and for drawing samples
  /// only.
  void (*draw_normal)(double offset, double scale, const Lanes& p, Singles& u);
  /// x = offset + scale·y, and its exponential.
  void (*affine)(double offset, double scale, const Lanes& y, Lanes& x);
  void (*exp_affine)(double offset, double scale, const Lanes& y, Lanes& x);
  void (*spline)(const Spline& spline, const Lanes& u, Lanes& y);
  /// The same three in single precision, except that the second gives x = factor·exp(scale·y).
  void (*single_affine)(float offset, float scale, const Singles& y, Singles& x);
  void (*single_exp)(float factor, float scale, const Singles& y, Singles& x);
  void (*single_spline)(const Spline& spline, const Singles& u, Singles& y);
  /// Owen-scrambles bit-reversed Sobol coordinates, `common` ^ `own`, into numbers in (0, 1).
  void (*scramble)(std::uint32_t common, const std::uint32_t* study_case,
                   const std::uint32_t* seeds, Lanes& p);

  template <Isa>
  static Kernels compiled_for();
};

inline const Kernels& kernel() { return kernels<Kernels>(); }

}  // namespace pipebound::random
