#include "reliability/design_point/nearest_point.hpp"

#include <algorithm>
#include <cmath>

#include "reliability/design_point/tuning.hpp"

namespace pipebound::reliability {

bool NearestPoint::solve(unsigned& binding) {
  if (conditions == 1) {
    multiplier[0] = equality == 0 ? offset[0] : std::max(offset[0], 0.0);
    return true;
  }
  if (solve_with(binding)) return true;
  for (unsigned trial = 0; trial < 1U << static_cast<unsigned>(conditions); ++trial) {
    if (trial != binding && solve_with(trial)) {
      binding = trial;
      return true;
    }
  }
  return false;
}

// Solves with these conditions as equalities, then checks the Karush–Kuhn–Tucker conditions.
bool NearestPoint::solve_with(unsigned binding) {
  std::array<int, most_conditions> index{};
  int size = 0;
  for (int k = 0; k < conditions; ++k) {
    if ((binding >> static_cast<unsigned>(k) & 1U) != 0) index[size++] = k;
  }
  std::array<Vector, most_conditions> matrix;  // NOLINT(*-member-init): filled as far as used.
  Vector right{};
  for (int i = 0; i < size; ++i) {
    right[i] = offset[index[i]];
    for (int j = 0; j < size; ++j) matrix[i][j] = gram[index[i]][index[j]];
  }
  for (int i = 0; i < size; ++i) {
    if (matrix[i][i] < 1e-9) return false;
    for (int below = i + 1; below < size; ++below) {
      const double factor = matrix[below][i] / matrix[i][i];
      for (int j = i + 1; j < size; ++j) matrix[below][j] -= factor * matrix[i][j];
      right[below] -= factor * right[i];
    }
  }
  multiplier.fill(0);
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) right[i] -= matrix[i][j] * multiplier[index[j]];
    multiplier[index[i]] = right[i] / matrix[i][i];
    if (multiplier[index[i]] < 0 && index[i] != equality) return false;
  }
  for (int k = 0; k < conditions; ++k) {
    double excess = offset[k];
    for (int i = 0; i < size; ++i) excess -= gram[k][index[i]] * multiplier[index[i]];
    if ((k == equality ? std::abs(excess) : excess) > 1e-6) return false;
  }
  return true;
}

NearestPoint::Vector NearestPoint::pulls() const {
  Vector result = multiplier;
  for (int k = 0; k < conditions; ++k) {
    result[k] += offset[k];
    for (int other = 0; other < conditions; ++other)
      result[k] -= gram[k][other] * multiplier[other];
  }
  return result;
}

std::optional<NearestPoint::Sliver> NearestPoint::sliver() const {
  std::optional<Sliver> thinnest;
  for (int k = 1; k < conditions; ++k) {
    for (int other = 0; other < k; ++other) {
      const double squared_angle = std::max(2 * (1 + gram[k][other]), 0.0);
      if (squared_angle > tuning::thickest_sliver * tuning::thickest_sliver) continue;
      const Vector pull = pulls();
      const auto [far, near] =
          std::minmax({other, k}, [&](int a, int b) { return pull[a] < pull[b]; });
      const double gap = std::max(-pull[far], 0.0);
      // A wedge opens by its angle over the unit or so that holds its probability.
      const double thickness = gap + std::max(-pull[near], 0.0) + std::sqrt(squared_angle);
      if (thickness < (thinnest ? thinnest->thickness : tuning::thickest_sliver))
        thinnest = {near, far, gap, thickness};
    }
  }
  return thinnest;
}

double NearestPoint::squared_distance() const {
  double sum = 0;
  for (int k = 0; k < conditions; ++k) sum += multiplier[k] * offset[k];
  return std::max(sum, 0.0);
}

}  // namespace pipebound::reliability
