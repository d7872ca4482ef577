#include "reliability/design_point/exploration.hpp"

#include <algorithm>

#include "pipebound/random/draws.hpp"
#include "pipebound/reliability/design_point.hpp"
#include "reliability/design_point/tuning.hpp"
#include "reliability/line_sampling/ridges.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd lane_point(const Block& u, int lane) {
  VectorXd point(u.size());
  for (Eigen::Index j = 0; j < point.size(); ++j) point[j] = u[j][lane];
  return point;
}

class Explorer {
 public:
  Explorer(LimitState& limit_state, Key key)
      : limit_state_(limit_state), dimension_(limit_state.dimension()), key_(key), u_(dimension_) {}

  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

  /// Failed points of Sobol scatters, ever wider.
  std::vector<VectorXd> scatter() {
    std::vector<VectorXd> failures;
    random::Draws draws(dimension_, key_, random::Sequence::single_sobol);
    for (const double width : tuning::scatter_widths) {
      for (int block = 0; block < tuning::scatter_blocks; ++block) {
        draws.next_normal(u_);
        for (Lanes& row : u_) {
          for (double& value : row) value *= width;
        }
        evaluate();
        for (int lane = 0; lane < lanes; ++lane) {
          if (g_[lane] <= 0) failures.push_back(lane_point(u_, lane));
        }
      }
    }
    return failures;
  }

  /// Random search, a point in each lane, for failed points nearer the origin. Adds those that it
  /// passes to `trail`.
  MatrixXd creep(const std::vector<VectorXd>& starts, std::vector<VectorXd>& trail) {
    MatrixXd points(dimension_, lanes);
    for (int lane = 0; lane < lanes; ++lane) points.col(lane) = starts[lane % starts.size()];
    std::vector<double> stride(lanes, tuning::first_stride);
    random::Draws draws(dimension_, key_.with(1), random::Sequence::independent);
    VectorXd trial(dimension_);
    for (int step = 0; step < tuning::creep_steps; ++step) {
      draws.next_normal(u_);
      for (int lane = 0; lane < lanes; ++lane) {
        // Alternately straight in, and sideways while a little nearer.
        const bool sideways = step % tuning::steps_per_inward != 0;
        const double radius = points.col(lane).norm();
        trial = points.col(lane);
        if (sideways) trial += radius * stride[lane] / std::sqrt(dimension_) * lane_point(u_, lane);
        const double inwards = sideways ? tuning::sideways_gain * stride[lane] * stride[lane]
                                        : tuning::inward_gain * stride[lane];
        trial = trial.normalized() * radius * (1 - inwards);
        for (int j = 0; j < dimension_; ++j) u_[j][lane] = trial[j];
      }
      evaluate();
      for (int lane = 0; lane < lanes; ++lane) {
        if (g_[lane] <= 0) points.col(lane) = trail.emplace_back(lane_point(u_, lane));
        stride[lane] =
            std::min(stride[lane] * (g_[lane] <= 0 ? tuning::stride_growth : tuning::stride_decay),
                     tuning::longest_stride);
      }
    }
    return points.leftCols(static_cast<Eigen::Index>(starts.size()));
  }

 private:
  void evaluate() {
    limit_state_.evaluate(u_, all_lanes, g_);
    evaluations_ += lanes;
  }

  Lanes g_{};
  LimitState& limit_state_;
  int dimension_;
  Key key_;
  Block u_;
  std::int64_t evaluations_ = 0;
};

/// At most a block of the points: the nearest first, but so that no direction crowds out the rest.
std::vector<VectorXd> spread_out(std::vector<VectorXd> points) {
  std::stable_sort(points.begin(), points.end(), [](const VectorXd& a, const VectorXd& b) {
    return a.squaredNorm() < b.squaredNorm();
  });
  std::vector<VectorXd> chosen;
  for (const double widest_cosine : tuning::start_cosines) {
    const std::size_t limit = std::min<std::size_t>(chosen.size() + lanes / 2, lanes);
    for (const VectorXd& point : points) {
      if (chosen.size() == limit) break;
      const auto is_alongside = [&](const VectorXd& other) {
        return point.dot(other) >= widest_cosine * point.norm() * other.norm();
      };
      if (std::none_of(chosen.begin(), chosen.end(), is_alongside)) chosen.push_back(point);
    }
  }
  return chosen;
}

}  // namespace

Exploration follow_gradient(LimitState& limit_state, double tolerance) {
  const DesignPoints found =
      find_design_points(limit_state, MatrixXd::Zero(limit_state.dimension(), 1), tolerance);
  const bool converged = std::isfinite(found.distances[0]);
  return {{{found.points.col(0), found.directions.col(0)}}, converged, found.evaluations};
}

Exploration explore(LimitState& limit_state, const MatrixXd& failures, Key key) {
  Exploration result = follow_gradient(limit_state, tuning::exploration_tolerance);
  if (result.found_failure && result.seeds[0].centre.isZero()) return result;

  Explorer explorer(limit_state, key);
  std::vector<VectorXd> starts = explorer.scatter();
  for (const auto& column : failures.colwise()) starts.emplace_back(column);
  if (!starts.empty()) {
    if (!result.found_failure) result.seeds.clear();
    result.found_failure = true;
    std::vector<VectorXd> trail;
    const MatrixXd crept = explorer.creep(spread_out(std::move(starts)), trail);
    const DesignPoints polished =
        find_design_points(limit_state, crept, tuning::exploration_tolerance);
    result.evaluations += polished.evaluations;
    for (Eigen::Index i = 0; i < crept.cols(); ++i) {
      // At a kink the iteration can settle on a point that has not failed, far inside the start.
      const double gain = crept.col(i).norm() - polished.distances[i];
      const bool trusted = gain >= 0 && gain < tuning::trusted_gain * (crept.rows() - 1);
      const VectorXd centre = (trusted ? polished.points : crept).col(i);
      result.seeds.push_back({centre, centre.normalized()});
    }
    result.seeds = distinct_seeds(std::move(result.seeds));
    add_ridge_seeds(std::move(trail), result.seeds);
  }
  result.evaluations += explorer.evaluations();
  return result;
}

}  // namespace pipebound::reliability
