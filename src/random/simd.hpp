// The number type and special functions of the *.simd.cpp files. Everything here lives in a
// namespace named after the instruction set being compiled, so the builds never share a symbol.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <numbers>

#include "pipebound/random/dispatch.hpp"
#include "pipebound/random/lanes.hpp"
#include "pipebound/random/real.hpp"

#ifndef PIPEBOUND_SCALAR
// GCC 12 warns of the deliberately undefined operands in its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#endif

namespace pipebound::simd {
inline namespace PIPEBOUND_ISA {

using namespace random::real;
using random::Lanes;
using random::lanes;

inline constexpr random::Isa this_isa = random::Isa::PIPEBOUND_ISA;

#ifdef PIPEBOUND_SCALAR
using Real = double;
inline Real load(const Lanes& row, int lane) { return row[lane]; }
inline void store(Lanes& row, int lane, Real value) { row[lane] = value; }
#else
using Real = xsimd::batch<double>;
inline Real load(const Lanes& row, int lane) { return Real::load_aligned(&row[lane]); }
inline void store(Lanes& row, int lane, Real value) { value.store_aligned(&row[lane]); }
#endif

inline constexpr int width = sizeof(Real) / sizeof(double);

inline void add(Lanes& row, int lane, Real value) { store(row, lane, load(row, lane) + value); }

/// Σ cᵢxⁱ, as two interleaved Horner chains, which halves the latency.
template <class Number, std::size_t n>
inline Number polynomial(Number x, const std::array<double, n>& c) {
  const Number square = x * x;
  Number high(c[n - 1]);
  Number low(c[n - 2]);
#pragma GCC unroll 16
  for (int i = static_cast<int>(n) - 3; i >= 0; i -= 2) {
    high = high * square + c[i];
    if (i > 0) low = low * square + c[i - 1];
  }
  return n % 2 == 0 ? high * x + low : low * x + high;
}

/// eˣ to a relative 1e-13, with x held within ±700. Unlike xsimd's it needs no division.
inline Real fast_exp(Real x) {
  using Bits = std::uint64_t __attribute__((vector_size(sizeof(Real))));
  constexpr std::array series{1.000000000000014,     1.0000000000000107,    0.49999999999420225,
                              0.16666666666506608,   0.041666667049288571,  0.0083333334030760934,
                              0.0013888800476772423, 1.9841147895541356e-4, 2.4885022797049967e-5,
                              2.76494059758538e-6};
  // Adding this leaves the biased exponent of the nearest power of two in the lowest bits.
  constexpr double rounder = 0x1.8p52 + 1023;
  x = min(max(x, Real(-700.0)), Real(700.0));
  const Real shifted = x * std::numbers::log2e + rounder;
  const Real power = std::bit_cast<Real>(std::bit_cast<Bits>(shifted) << 52);
  return polynomial(x - (shifted - rounder) * std::numbers::ln2, series) * power;
}

/// Φ(u). The tail is exp(−u²/2)·t·P(t), with t = 4/(4 + |u|) and P a Chebyshev interpolant.
inline Real normal_cdf(Real u) {
  constexpr std::array series{
      0.18882128260043757,    0.15197416047500653,   0.096784350531263191,   0.04663046625391639,
      0.015099137971362944,   0.0018850187586523079, -8.6988586767119567e-4, -4.0753058884712701e-4,
      3.3215145318875117e-5,  5.7260423587937984e-5, -2.5661925714562803e-7, -7.9889240538477645e-6,
      -5.8709628904450387e-8, 8.2856679942519153e-7};
  // Beyond this the tail is below 1e-150, and products of such numbers would turn subnormal.
  constexpr double nothing_left = 26;
  const Real distance = min(abs(u), Real(nothing_left));
  const Real t = 4.0 / (4.0 + distance);
  const Real tail = select(
      distance < Real(nothing_left),
      fast_exp(-0.5 * distance * distance) * t * polynomial(2.0 * t - 1.0, series), Real(0.0));
  return select(u < Real(0.0), tail, 1.0 - tail);
}

/// Φ⁻¹(p) = (2p − 1)·P(s), with s = √(4 − ln 4p(1 − p)) in [2, 5.25] and P a Chebyshev interpolant.
/// It takes `centred` = 2p − 1 and `log_spread` = ln 4p(1 − p), which keep both tails in any
/// precision.
template <class Number>
inline Number normal_quantile(Number centred, Number log_spread) {
  constexpr std::array series{4.039513826305992,    2.7612242410509413,    -0.22290407259297773,
                              0.090411506630165672, 0.015276659376492724,  -0.10582733379709047,
                              0.15631184739378529,  -0.14553190173646025,  0.06141869125470939,
                              0.086172246808658398, -0.17250520006788284,  0.068727499724729232,
                              0.082937561045300021, -0.077790666735173042, -0.0028720414655736756,
                              0.021143795510829486, -0.0053341160278552908};
  const Number s = sqrt(4.0 - log_spread);
  return centred * polynomial(s * (2 / 3.25) - 7.25 / 3.25, series);
}

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::simd
