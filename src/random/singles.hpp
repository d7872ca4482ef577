#pragma once

#include "pipebound/random/lanes.hpp"

namespace pipebound::random {

/// A row in single precision, for kernels that read it many times.
struct alignas(64) Singles : std::array<float, lanes> {};

}  // namespace pipebound::random
