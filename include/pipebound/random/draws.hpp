#pragma once

#include <cstdint>
#include <vector>

#include "pipebound/random/key.hpp"
#include "pipebound/random/lanes.hpp"

namespace pipebound::random {

/// Lanes i and i + `replicates` of every block belong to one replicate. Replicates are independent
/// of each other, so their scatter gives a true standard error whatever the points within one.
inline constexpr int replicates = 32;

enum class Sequence {
  replicated_sobol,  ///< Every replicate is its own scrambling of the Sobol sequence.
  single_sobol,      ///< One scrambling across all lanes: more even, but with no error estimate.
  independent,       ///< Plain pseudo-random numbers.
};

/// A stream of points that are each uniform on the unit cube.
class Draws {
 public:
  Draws(int dimension, Key key, Sequence sequence);

  /// Fills the first `dimension` rows with the next block of points.
  void next_uniform(Block& points);

  /// The same points, mapped to standard normal space.
  void next_normal(Block& points);

 private:
  struct Coordinate {
    std::array<std::uint32_t, lanes> seeds;
    std::uint32_t common = 0;
  };

  int dimension_;
  Key key_;
  Sequence sequence_;
  std::uint32_t block_ = 0;
  std::vector<Coordinate> sobol_;
};

}  // namespace pipebound::random
