// Samples travel in blocks, one row for each variable, so that kernels see plain SIMD-ready arrays
// and anything virtual is called once a block.
#pragma once

#include <array>
#include <vector>

namespace pipebound::random {

inline constexpr int lanes = 64;

/// One value for each sample of a block.
struct alignas(64) Lanes : std::array<double, lanes> {};

using Block = std::vector<Lanes>;

/// The same in single precision, whose rounding at 1e-7 is far below any sampling error. Vectors of
/// these hold twice the lanes, and divide and take roots three times as fast.
struct alignas(64) Singles : std::array<float, lanes> {};

using SingleBlock = std::vector<Singles>;

/// Copies a row into one of either precision.
template <class From, class To>
void convert(const From& from, To& to) {
  for (int i = 0; i < lanes; ++i) to[i] = static_cast<typename To::value_type>(from[i]);
}

}  // namespace pipebound::random
