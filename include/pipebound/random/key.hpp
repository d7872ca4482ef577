#pragma once

#include <cstdint>

namespace pipebound::random {

/// Names a random stream by the work that it serves, so that no number depends on which rank did
/// the work, or when. Mixing is SplitMix64's finaliser.
class Key {
 public:
  constexpr explicit Key(std::uint64_t seed) : bits_(mix(seed)) {}

  /// The key of a part of this work; different parts get unrelated streams.
  template <class... Parts>
  [[nodiscard]] constexpr Key with(Parts... parts) const {
    Key key = *this;
    ((key.bits_ = mix(key.bits_ ^ mix(static_cast<std::uint64_t>(parts)))), ...);
    return key;
  }

  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

  /// A number in (0, 1).
  [[nodiscard]] constexpr double uniform() const {
    return (static_cast<double>(bits_ >> 12U) + 0.5) * 0x1p-52;
  }

 private:
  static constexpr std::uint64_t mix(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31U);
  }

  std::uint64_t bits_;
};

}  // namespace pipebound::random
