#pragma once

#include <Eigen/Core>

namespace pipebound::reliability {

/// The unit normal of the mirror that takes the first axis to a unit `direction` (Householder), and
/// so the other axes to the plane across it. Zero if the direction is that axis already.
inline Eigen::VectorXd mirror_onto(const Eigen::Ref<const Eigen::VectorXd>& direction) {
  Eigen::VectorXd normal = -direction;
  normal[0] += 1;
  const double length = normal.norm();
  return normal * (length > 1e-7 ? 1 / length : 0.0);
}

}  // namespace pipebound::reliability
