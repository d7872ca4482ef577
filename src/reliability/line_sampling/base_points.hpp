#pragma once

#include <Eigen/Core>

#include "reliability/kernels.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {

/// Where a family's lines cross the plane through the origin that is square to them: a normal
/// density, which learns from each round where the lines that fail most lie. For a smooth surface
/// that takes out the effect of its curvature, which is most of the variance.
class BasePoints {
 public:
  explicit BasePoints(int dimension);

  /// Turns the plane square to a unit direction, and centres the base points on the line through a
  /// point.
  void direct(const Eigen::VectorXd& direction, const Eigen::VectorXd& through);

  /// Places a block of base points from `dimension` − 1 rows of uniforms. `weight` takes each back
  /// to the standard normal.
  void place(const random::Block& uniforms, std::vector<Singles>& base_points, Lanes& weight);

  /// Takes in the weighted estimates of the lines that were placed last.
  void record(const Lanes& estimates);

  /// Matches the failure-weighted spread of what was recorded, and returns its mean, but each only
  /// as far as it stands out from the noise (James–Stein shrinkage). `direct` must follow.
  Eigen::VectorXd learn();

 private:
  /// Sums over lines, in terms of their standard normal draws z.
  struct Experience {
    double lines = 0, failure = 0, failure_squared = 0;
    Eigen::VectorXd first;   ///< Of z, weighted by the estimate less its mean.
    Eigen::MatrixXd second;  ///< Likewise of z·zᵀ; the lower triangle.
  };

  /// In more dimensions there is too much of a shape to learn, and only its size is.
  [[nodiscard]] bool has_shape() const { return across_ <= tuning::most_shaped_dimensions; }

  int across_;
  std::vector<Singles> z_;
  Eigen::VectorXd shift_;
  Eigen::MatrixXd map_;     ///< From z to a base point, less the shift.
  Eigen::MatrixXd excess_;  ///< The wanted covariance, less the identity.
  Eigen::MatrixXf table_;   ///< A column for each coordinate: its shift, then its row of the map.
  double least_spread_ = 1, log_volume_ = 0;
  Experience experience_;
};

}  // namespace pipebound::reliability
