// The direction of a family's lines, and the plane in which their base points lie.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

namespace pipebound::reliability {

/// The unit direction near this one along which every line has one root, if there is one.
/// `worsening` is the limit state's.
std::optional<Eigen::VectorXd> single_root_direction(const Eigen::VectorXd& direction,
                                                     const std::vector<int>& worsening);

/// Orthonormal columns square to a unit direction.
Eigen::MatrixXd plane_across(const Eigen::VectorXd& direction);

}  // namespace pipebound::reliability
