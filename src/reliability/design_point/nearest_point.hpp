#pragma once

#include <optional>

#include "pipebound/reliability/design_point.hpp"

namespace pipebound::reliability {

/// The point nearest the origin with nₖ·u + offsetₖ ≤ 0 for a few unit normals nₖ, given by their
/// Gram matrix. The point is −Σ multiplierₖ·nₖ.
struct NearestPoint {
  using Vector = std::array<double, most_conditions>;

  int conditions = 0;
  int equality = -1;
  std::array<Vector, most_conditions> gram{};
  Vector offset{};
  Vector multiplier{};

  /// Finds the multipliers, trying first the set of binding conditions in `binding`, which it
  /// updates. False if the conditions contradict each other.
  bool solve(unsigned& binding);

  [[nodiscard]] double squared_distance() const;

  /// How hard each condition binds: its multiplier, or else minus the distance to its plane.
  [[nodiscard]] Vector pulls() const;

  /// Two conditions that face each other so closely that only a sliver lies between them.
  struct Sliver {
    int near = 0, far = 0;  ///< The first binds harder.
    double gap = 0;         ///< From the point to the far plane.
    double thickness = 0;   ///< Where most of its probability is.
  };
  /// The thinnest at the point, if any is thin.
  [[nodiscard]] std::optional<Sliver> sliver() const;

 private:
  bool solve_with(unsigned binding);
};

}  // namespace pipebound::reliability
