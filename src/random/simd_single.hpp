// Vectors of single-precision numbers, and their special functions. For *.simd.cpp files only.
#pragma once

#include "random/simd.hpp"

#ifdef PIPEBOUND_SCALAR
#include "random/scalar_single.hpp"
#endif

namespace pipebound::simd {
inline namespace PIPEBOUND_ISA {

using random::Singles;

#ifndef PIPEBOUND_SCALAR
using Single = xsimd::batch<float>;
#endif

using SingleMask = decltype(Single() < Single());

inline constexpr int single_width = sizeof(Single) / sizeof(float);

inline Single load(const Singles& row, int lane) { return Single::load_aligned(&row[lane]); }
inline void store(Singles& row, int lane, Single value) { value.store_aligned(&row[lane]); }

// xsimd cannot convert between precisions, but compilers make a few instructions of these loops.
inline Single load_single(const Lanes& row, int lane) {
  std::array<float, single_width> narrow;  // NOLINT(*-member-init)
#pragma GCC unroll 1
  for (int i = 0; i < single_width; ++i) narrow[i] = static_cast<float>(row[lane + i]);
  return std::bit_cast<Single>(narrow);
}

inline void store(Lanes& row, int lane, Single value) {
  const auto narrow = std::bit_cast<std::array<float, single_width>>(value);
#pragma GCC unroll 1
  for (int i = 0; i < single_width; ++i) row[lane + i] = narrow[i];
}

/// The vector that a row of either precision is read into, and its number of lanes.
template <class Row>
using NumberOf = decltype(load(std::declval<Row>(), 0));
template <class Row>
inline constexpr int width_of = sizeof(NumberOf<Row>) / sizeof(typename Row::value_type);

/// eˣ to a relative 2e-7·(1 + |x|), with x held within ±`limit`. The default keeps products normal
/// numbers.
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
  using Integers = std::int32_t __attribute__((vector_size(sizeof(Single))));
  using Floats = float __attribute__((vector_size(sizeof(Single))));
  constexpr std::array series{0.999999968, -0.500003751, 0.33334606,  -0.24968907,
                              0.199133479, -0.172782061, 0.161262479, -0.0989535074};
  // x = m·2ᵉ, with m between √½ and √2.
  constexpr auto root_half = std::bit_cast<std::int32_t>(0.5F * std::numbers::sqrt2_v<float>);
  const Integers exponent = (std::bit_cast<Integers>(x) - root_half) >> 23;
  const Single excess = std::bit_cast<Single>(std::bit_cast<Integers>(x) - (exponent << 23)) - 1.0F;
  return std::bit_cast<Single>(__builtin_convertvector(exponent, Floats)) *
             std::numbers::ln2_v<float> +
         excess * polynomial(excess, series);
}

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
