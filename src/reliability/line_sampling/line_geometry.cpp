#include "reliability/line_sampling/line_geometry.hpp"

#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {

std::optional<Eigen::VectorXd> single_root_direction(const Eigen::VectorXd& direction,
                                                     const std::vector<int>& worsening) {
  Eigen::VectorXd followed = Eigen::VectorXd::Zero(direction.size());
  for (Eigen::Index j = 0; j < std::ssize(worsening); ++j) {
    if (direction[j] * worsening[j] > 0) followed[j] = direction[j];
  }
  if (!(followed.norm() > tuning::least_monotone_part * direction.norm())) return std::nullopt;
  followed.normalize();
  return followed;
}

// They are the other axes, in the mirror that takes the first to the direction (Householder).
Eigen::MatrixXd plane_across(const Eigen::VectorXd& direction) {
  Eigen::VectorXd normal = -direction;
  normal[0] += 1;
  normal *= normal.norm() > 1e-7 ? 1 / normal.norm() : 0.0;
  const Eigen::Index size = direction.size();
  return (Eigen::MatrixXd::Identity(size, size) - 2 * normal.lazyProduct(normal.transpose()))
      .rightCols(size - 1);
}

}  // namespace pipebound::reliability
