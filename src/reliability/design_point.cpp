#include "pipebound/reliability/design_point.hpp"

#include <algorithm>
#include <numeric>

#include "reliability/nearest_point.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double difference_step = 1e-4;
constexpr double longest_step = 3;
constexpr double farthest = 16;
/// A region this much less probable than another of its group, in natural logarithms, is dropped.
constexpr double negligible = 9;

class DesignSearch {
 public:
  DesignSearch(const std::vector<Region>& regions, MatrixXd starts, double tolerance)
      : regions_(regions),
        dimension_(static_cast<int>(starts.rows())),
        tolerance_(tolerance),
        states_(regions.size()),
        active_(regions.size()),
        last_steps_(MatrixXd::Zero(starts.rows(), starts.cols())),
        normals_(dimension_, most_conditions),
        step_(dimension_) {
    std::iota(active_.begin(), active_.end(), 0);
    for (const Region& region : regions) {
      best_.resize(std::max<std::size_t>(best_.size(), region.group + 1), HUGE_VAL);
    }
    found_.directions = last_steps_;
    found_.distances = VectorXd::Constant(starts.cols(), HUGE_VAL);
    found_.points = std::move(starts);
  }

  DesignPoints run(const Margins& margins) {
    const int iterations = tolerance_ < 0.01 ? 60 : 16;
    for (int iteration = 0; iteration < iterations && !active_.empty(); ++iteration) {
      linearise(margins);
      for (std::size_t i = 0; i < active_.size(); ++i) {
        advance(active_[i], &values_[i * (dimension_ + 1)]);
      }
      std::erase_if(active_, [this](int r) { return states_[r].done || is_outdone(r); });
    }
    for (Eigen::Index r = 0; r < found_.points.cols(); ++r) {
      const double length = found_.points.col(r).norm();
      if (length > 0.1 && std::isfinite(found_.distances[r])) {
        found_.directions.col(r) = found_.points.col(r) / length;
      }
    }
    return std::move(found_);
  }

 private:
  using Values = std::array<double, most_conditions>;

  struct State {
    unsigned binding = 1;
    double damping = 1;
    double predicted = 0;  ///< Squared distance, by the last linearisation.
    bool done = false;
  };

  /// Evaluates each active region at its point, then a small step along each coordinate.
  void linearise(const Margins& margins) {
    const int stencil = dimension_ + 1;
    const int count = static_cast<int>(active_.size()) * stencil;
    values_.resize(count);
    u_.resize(dimension_);
    std::array<int, random::lanes> region_of_lane{};
    for (int first = 0; first < count; first += random::lanes) {
      const int used = std::min(random::lanes, count - first);
      int position = first / stencil;
      int stepped = first % stencil - 1;
      for (int lane = 0; lane < used; ++lane) {
        const double* point = found_.points.col(region_of_lane[lane] = active_[position]).data();
        for (int j = 0; j < dimension_; ++j) u_[j][lane] = point[j];
        if (stepped >= 0) u_[stepped][lane] += difference_step;
        if (++stepped == dimension_) {
          stepped = -1;
          ++position;
        }
      }
      margins(u_, std::span(region_of_lane).first(used), margins_);
      for (int lane = 0; lane < used; ++lane) {
        for (int k = 0; k < most_conditions; ++k) values_[first + lane][k] = margins_[k][lane];
      }
    }
    found_.evaluations += count;
  }

  /// The region's conditions as planes. One that nothing can change is always or never met.
  bool make_planes(int r, const Values* values, NearestPoint& planes) {
    const Region& region = regions_[r];
    const double* point = found_.points.col(r).data();
    planes.conditions = region.conditions;
    planes.equality = region.equality;
    for (int k = 0; k < region.conditions; ++k) {
      double* normal = normals_.col(k).data();
      double squared = region.noise[k] * region.noise[k];
      double offset = values[0][k];
      for (int j = 0; j < dimension_; ++j) {
        normal[j] = (values[j + 1][k] - values[0][k]) * (1 / difference_step);
        squared += normal[j] * normal[j];
        offset -= normal[j] * point[j];
      }
      if (!std::isfinite(squared) || (squared == 0 && offset > 0)) return false;
      const double scale = squared > 0 ? 1 / std::sqrt(squared) : 0;
      for (int j = 0; j < dimension_; ++j) normal[j] *= scale;
      planes.offset[k] = offset * scale;
      planes.gram[k][k] = 1;
      for (int other = 0; other < k; ++other) {
        planes.gram[k][other] = planes.gram[other][k] = normals_.col(k).dot(normals_.col(other));
      }
    }
    return true;
  }

  void advance(int r, const Values* values) {
    State& state = states_[r];
    NearestPoint planes;
    found_.distances[r] = HUGE_VAL;
    state.done = !make_planes(r, values, planes) || !planes.solve(state.binding);
    if (state.done) return;
    found_.directions.col(r) = -normals_.col(0);

    auto point = found_.points.col(r);
    step_ = -point;
    for (int k = 0; k < planes.conditions; ++k) step_ -= planes.multiplier[k] * normals_.col(k);
    const double length = step_.norm();
    // The plain iteration can swing to and fro on a curved surface.
    const bool reversed = step_.dot(last_steps_.col(r)) < -0.5 * last_steps_.col(r).squaredNorm();
    if (reversed) state.damping *= 0.6;
    last_steps_.col(r) = step_ * std::min(state.damping, longest_step / std::max(length, 1e-12));
    point += last_steps_.col(r);

    state.predicted = planes.squared_distance();
    state.done = length < tolerance_ || point.norm() > farthest;
    if (length < 1 || (reversed && state.damping < 0.2)) {
      found_.distances[r] = std::sqrt(state.predicted);
      double& best = best_[regions_[r].group];
      best = std::min(best, 0.5 * state.predicted + regions_[r].penalty);
    }
  }

  [[nodiscard]] bool is_outdone(int r) const {
    const double at_least = std::min(states_[r].predicted, found_.points.col(r).squaredNorm());
    return 0.5 * at_least + regions_[r].penalty > best_[regions_[r].group] + negligible;
  }

  const std::vector<Region>& regions_;
  int dimension_;
  double tolerance_;
  std::vector<State> states_;
  std::vector<int> active_;
  std::vector<double> best_;
  std::vector<Values> values_;
  random::Block u_, margins_{most_conditions};
  MatrixXd last_steps_, normals_;
  VectorXd step_;
  DesignPoints found_;
};

}  // namespace

DesignPoints find_design_points(const std::vector<Region>& regions, const Margins& margins,
                                MatrixXd starts, double tolerance) {
  return DesignSearch(regions, std::move(starts), tolerance).run(margins);
}

DesignPoints find_design_points(LimitState& limit_state, const MatrixXd& starts, double tolerance) {
  const auto margins = [&](const random::Block& u, std::span<const int> used, random::Block& g) {
    limit_state.evaluate(u, first_lanes(static_cast<int>(used.size())), g[0]);
  };
  return find_design_points(std::vector<Region>(starts.cols()), margins, starts, tolerance);
}

}  // namespace pipebound::reliability
