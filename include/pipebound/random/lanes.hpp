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

}  // namespace pipebound::random
