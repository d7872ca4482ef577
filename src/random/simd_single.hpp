// Single-precision vectors, for work whose rounding at 1e-7 is far below any sampling error. They
// hold twice the lanes, and divide and take roots three times as fast. The scalar build has
// nothing to gain, and stays in double.
#pragma once

#include "random/simd.hpp"
#include "random/singles.hpp"

namespace pipebound::simd {
inline namespace PIPEBOUND_ISA {

using random::Singles;

#ifdef PIPEBOUND_SCALAR
using Single = double;
using SingleElement = double;
#else
using Single = xsimd::batch<float>;
using SingleElement = float;
#endif

using SingleMask = decltype(Single() < Single());

inline constexpr int single_width = sizeof(Single) / sizeof(SingleElement);

template <class Number>
inline constexpr int width_of = std::is_same_v<Number, Real> ? width : single_width;

/// As `load`, for either precision.
template <class Number>
inline Number load_as(const Lanes& row, int lane) {
  if constexpr (std::is_same_v<Number, Real>) {
    return load(row, lane);
  } else {
    using Wide = double __attribute__((vector_size(single_width * sizeof(double))));
    using Narrow = float __attribute__((vector_size(single_width * sizeof(float))));
    Wide wide;
    std::memcpy(&wide, &row[lane], sizeof(wide));
    return std::bit_cast<Number>(__builtin_convertvector(wide, Narrow));
  }
}

#ifndef PIPEBOUND_SCALAR
inline void store(Lanes& row, int lane, Single value) {
  using Wide = double __attribute__((vector_size(single_width * sizeof(double))));
  using Narrow = float __attribute__((vector_size(sizeof(Single))));
  const Wide wide = __builtin_convertvector(std::bit_cast<Narrow>(value), Wide);
  std::memcpy(&row[lane], &wide, sizeof(wide));
}

/// eˣ to a relative 3e-6, with x held within ±`limit`. The default keeps products normal numbers.
inline Single fast_exp(Single x, float limit = 42) {
  using Bits = std::uint32_t __attribute__((vector_size(sizeof(Single))));
  constexpr std::array series{1.00000008,  1.00000001,   0.499988694,
                              0.166665053, 0.0419175072, 0.00836914849};
  constexpr float rounder = 0x1.8p23F + 127;
  x = min(max(x, Single(-limit)), Single(limit));
  const Single shifted = x * std::numbers::log2e_v<float> + rounder;
  const auto power = std::bit_cast<Single>(std::bit_cast<Bits>(shifted) << 23);
  return polynomial(x - (shifted - rounder) * std::numbers::ln2_v<float>, series) * power;
}

/// ln x to 3e-7, for a positive normal number.
inline Single fast_log(Single x) {
  using Bits = std::int32_t __attribute__((vector_size(sizeof(Single))));
  using Floats = float __attribute__((vector_size(sizeof(Single))));
  constexpr std::array series{0.999999968, -0.500003751, 0.33334606,  -0.24968907,
                              0.199133479, -0.172782061, 0.161262479, -0.0989535074};
  // x = m·2ᵉ, with m between √½ and √2.
  constexpr auto root_half = std::bit_cast<std::int32_t>(0.5F * std::numbers::sqrt2_v<float>);
  const Bits exponent = (std::bit_cast<Bits>(x) - root_half) >> 23;
  const Single excess = std::bit_cast<Single>(std::bit_cast<Bits>(x) - (exponent << 23)) - 1.0F;
  return std::bit_cast<Single>(__builtin_convertvector(exponent, Floats)) *
             std::numbers::ln2_v<float> +
         excess * polynomial(excess, series);
}

inline Single load(const Singles& row, int lane) { return Single::load_aligned(&row[lane]); }
inline void store(Singles& row, int lane, Single value) { value.store_aligned(&row[lane]); }
#else
inline Single fast_exp(Single x, float limit) { return fast_exp(min(max(x, -limit), limit)); }
inline Single fast_log(Single x) { return log(x); }
inline Single load(const Singles& row, int lane) { return row[lane]; }
inline void store(Singles& row, int lane, Single value) { row[lane] = static_cast<float>(value); }
#endif

/// Beyond this many standard deviations a normal tail is below 1e-17.
inline constexpr double tail_end = 8.5;

/// Φ(−|u|) to a relative 1e-5, and 0 from `tail_end` on. Its form is `normal_cdf`'s.
inline Single normal_tail(Single u) {
  constexpr std::array series{0.0987535863, 0.112424638, 0.0253093691, 0.277654719,
                              -0.260680964, 0.336740542, -0.0902018438};
  const Single distance = min(abs(u), Single(tail_end));
  const Single t = 4.0 / (4.0 + distance);
  return select(distance < Single(tail_end),
                fast_exp(-0.5 * distance * distance) * t * polynomial(t, series), Single(0.0));
}

}  // namespace PIPEBOUND_ISA
}  // namespace pipebound::simd
