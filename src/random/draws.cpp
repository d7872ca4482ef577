#include "pipebound/random/draws.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/sobol.hpp>

#include "random/kernels.hpp"

namespace pipebound::random {
namespace {

/// Sobol points gain little beyond this many coordinates, so the rest are pseudo-random.
constexpr int sobol_coordinates = 32;

/// One coordinate of the sequence, with the bits of every number reversed.
struct SobolCoordinate {
  std::array<std::uint32_t, 32> directions{};
  std::array<std::uint32_t, lanes> first_points{};     ///< Point i in lane i.
  std::array<std::uint32_t, lanes> replicated_pair{};  ///< Point i / replicates in lane i.
};

std::uint32_t reversed(std::uint32_t x) {
  std::uint32_t result = 0;
  for (int bit = 0; bit < 32; ++bit, x >>= 1U) result = (result << 1U) | (x & 1U);
  return result;
}

std::vector<SobolCoordinate> make_sobol_table() {
  std::vector<SobolCoordinate> table(sobol_coordinates);
  boost::random::sobol_engine<std::uint32_t, 32> engine(sobol_coordinates);
  for (unsigned bit = 0; bit < 31; ++bit) {
    // Boost skips the origin and runs in Gray-code order, so this point is one direction number.
    engine.seed((2U << bit) - 2);
    for (auto& coordinate : table) coordinate.directions[bit] = reversed(engine());
  }
  for (auto& coordinate : table) {
    for (unsigned i = 1; i < lanes; ++i) {
      coordinate.first_points[i] =
          coordinate.first_points[i & (i - 1)] ^ coordinate.directions[std::countr_zero(i)];
      coordinate.replicated_pair[i] = coordinate.first_points[i / replicates];
    }
  }
  return table;
}

}  // namespace

Draws::Draws(int dimension, Key key, Sequence sequence)
    : dimension_(dimension), key_(key), sequence_(sequence) {
  if (sequence == Sequence::independent) return;
  sobol_.resize(std::min(dimension, sobol_coordinates));
  const int scramblings = sequence == Sequence::single_sobol ? 1 : replicates;
  for (std::size_t j = 0; j < sobol_.size(); ++j) {
    auto& seeds = sobol_[j].seeds;
    const Key row_key = key.with(j);
    for (int i = 0; i < scramblings; ++i)
      seeds[i] = static_cast<std::uint32_t>(row_key.with(i).bits());
    for (int filled = scramblings; filled < lanes; filled *= 2)
      std::copy_n(seeds.begin(), filled, seeds.begin() + filled);
  }
}

void Draws::next_uniform(Block& points) {
  static const auto table = make_sobol_table();
  const bool single = sequence_ == Sequence::single_sobol;
  const int bits_within_block = std::countr_zero<unsigned>(single ? lanes : lanes / replicates);
  ++block_;
  for (std::size_t j = 0; j < sobol_.size(); ++j) {
    const auto& known = single ? table[j].first_points : table[j].replicated_pair;
    kernel().scramble(sobol_[j].common, known.data(), sobol_[j].seeds.data(), points[j]);
    sobol_[j].common ^= table[j].directions.at(bits_within_block + std::countr_zero(block_));
  }
  for (int j = static_cast<int>(sobol_.size()); j < dimension_; ++j) {
    const Key row = key_.with(j, block_);
    for (int i = 0; i < lanes; ++i) {
      points[j][i] = (static_cast<double>(row.with(i).bits() >> 32U) + 0.5) * 0x1p-32;
    }
  }
}

void Draws::next_normal(Block& points) {
  next_uniform(points);
  for (int j = 0; j < dimension_; ++j) kernel().normal_quantile(points[j], points[j]);
}

}  // namespace pipebound::random
