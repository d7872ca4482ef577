#include "reliability/design_point/design_search.hpp"

#include <algorithm>
#include <numeric>

#include "reliability/design_point/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

class DesignSearch {
 public:
  DesignSearch(const std::vector<Region>& regions, MatrixXd starts, double tolerance)
      : regions_(regions),
        dimension_(static_cast<int>(starts.rows())),
        tolerance_(tolerance),
        states_(regions.size()),
        tangents_(regions.size()),
        active_(regions.size()),
        u_(dimension_),
        last_steps_(MatrixXd::Zero(starts.rows(), starts.cols())),
        normals_(dimension_, most_conditions * starts.cols()),
        step_(dimension_) {
    std::iota(active_.begin(), active_.end(), 0);
    int conditions = 0;
    for (const Region& region : regions) {
      conditions = std::max(conditions, region.conditions);
      best_.resize(std::max<std::size_t>(best_.size(), region.group + 1), HUGE_VAL);
    }
    values_.resize(starts.cols() * (dimension_ + 1), conditions);
    found_.directions = last_steps_;
    found_.distances = VectorXd::Constant(starts.cols(), HUGE_VAL);
    found_.points = std::move(starts);
  }

  DesignOutcome run(const Margins& margins) {
    while (!active_.empty()) {
      linearise(margins);
      for (std::size_t i = 0; i < active_.size(); ++i) {
        advance(active_[i], static_cast<Eigen::Index>(i) * (dimension_ + 1));
      }
      choose_active();
    }
    for (Eigen::Index r = 0; r < found_.points.cols(); ++r) {
      const double length = found_.points.col(r).norm();
      if (length > tuning::least_directing_distance && std::isfinite(found_.distances[r])) {
        found_.directions.col(r) = found_.points.col(r) / length;
      }
    }
    return {std::move(found_), std::move(tangents_), std::move(normals_), std::move(trail_)};
  }

 private:
  struct State {
    double damping = 1;
    double predicted = 0;  ///< Squared distance, by the last linearisation.
    int steps = 0;
    bool done = false;
  };

  MatrixXd::ColXpr normal_of(int r, int k) {
    return normals_.col(Eigen::Index{most_conditions} * r + k);
  }

  /// Evaluates each active region at its point, then a small step along each coordinate.
  void linearise(const Margins& margins) {
    const int stencil = dimension_ + 1;
    const int count = static_cast<int>(active_.size()) * stencil;
    std::array<int, random::lanes> region_of_lane{};
    for (int first = 0; first < count; first += random::lanes) {
      const int used = std::min(random::lanes, count - first);
      for (int start = -(first % stencil), i = first / stencil; start < used;
           start += stencil, ++i) {
        const int from = std::max(start, 0);
        const int to = std::min(start + stencil, used);
        std::fill(&region_of_lane[from], region_of_lane.begin() + to, active_[i]);
        for (int j = 0; j < dimension_; ++j) {
          Eigen::VectorXd::Map(&u_[j][from], to - from).setConstant(found_.points(j, active_[i]));
          if (const int stepped = start + 1 + j; stepped >= from && stepped < to)
            u_[j][stepped] += tuning::difference_step;
        }
      }
      margins(u_, std::span(region_of_lane).first(used), margins_);
      for (int k = 0; k < values_.cols(); ++k)
        std::copy_n(margins_[k].begin(), used, &values_(first, k));
    }
    found_.evaluations += count;
  }

  /// The region's conditions as planes. One that nothing can change is always or never met.
  bool make_planes(int r, Eigen::Index first_value) {
    const Region& region = regions_[r];
    const double* point = found_.points.col(r).data();
    Tangents& tangents = tangents_[r];
    NearestPoint& planes = tangents.planes;
    planes.conditions = region.conditions;
    planes.equality = region.equality;
    for (int k = 0; k < region.conditions; ++k) {
      const double* values = &values_(first_value, k);
      double* normal = normal_of(r, k).data();
      double squared = region.noise[k] * region.noise[k];
      double offset = values[0];
      for (int j = 0; j < dimension_; ++j) {
        normal[j] = (values[j + 1] - values[0]) * (1 / tuning::difference_step);
        squared += normal[j] * normal[j];
        offset -= normal[j] * point[j];
      }
      tangents.barred = squared == 0 && offset > 0;
      tangents.scale[k] = squared > 0 ? 1 / std::sqrt(squared) : 0;
      if (!std::isfinite(squared) || tangents.barred) return false;
      normal_of(r, k) *= tangents.scale[k];
      planes.offset[k] = offset * tangents.scale[k];
      planes.gram[k][k] = 1;
      for (int other = 0; other < k; ++other) {
        planes.gram[k][other] = planes.gram[other][k] = normal_of(r, k).dot(normal_of(r, other));
      }
    }
    return true;
  }

  /// Solves for as many of the first conditions as can be met together.
  const NearestPoint& relaxed(const NearestPoint& planes) {
    relaxed_ = planes;
    for (--relaxed_.conditions;; --relaxed_.conditions) {
      if (unsigned binding = 1; relaxed_.solve(binding)) return relaxed_;
    }
  }

  void advance(int r, Eigen::Index first_value) {
    State& state = states_[r];
    Tangents& tangents = tangents_[r];
    found_.distances[r] = HUGE_VAL;
    state.done = !make_planes(r, first_value);
    tangents.solved = !state.done && tangents.planes.solve(tangents.binding);
    if (state.done) return;
    // Planes that were laid far away can contradict each other although the conditions do not.
    const NearestPoint& planes = tangents.solved ? tangents.planes : relaxed(tangents.planes);
    found_.directions.col(r) = -normal_of(r, 0);

    auto point = found_.points.col(r);
    step_ = -point;
    for (int k = 0; k < planes.conditions; ++k) step_ -= planes.multiplier[k] * normal_of(r, k);
    const double length = step_.norm();
    // The plain iteration can swing to and fro on a curved surface.
    const bool reversed =
        step_.dot(last_steps_.col(r)) < -tuning::reversal * last_steps_.col(r).squaredNorm();
    if (reversed) state.damping *= tuning::damping_factor;
    last_steps_.col(r) =
        step_ * std::min(state.damping, tuning::longest_step / std::max(length, 1e-12));
    point += last_steps_.col(r);

    state.predicted = planes.squared_distance();
    // Whether a sliver exists, and just where, shows only from close by.
    const bool is_delicate = !tangents.solved || planes.sliver();
    state.done =
        length < (is_delicate ? std::min(tolerance_, tuning::sliver_tolerance) : tolerance_) ||
        point.norm() > tuning::farthest_point ||
        ++state.steps ==
            (tolerance_ < tuning::fine_tolerance ? tuning::most_fine_steps : tuning::most_steps);
    if (tangents.solved &&
        (length < tuning::settled_step || (reversed && state.damping < tuning::settled_damping)))
      found_.distances[r] = std::sqrt(state.predicted);
    if (!state.done && length > tolerance_ && length < tuning::longest_step) {
      trail_.points.insert(trail_.points.end(), point.begin(), point.end());
      trail_.ranks.push_back(0.5 * state.predicted + regions_[r].penalty);
    }
  }

  /// A region waits only while another outdoes it, since that one may yet move off or be lost.
  void choose_active() {
    const auto count = static_cast<int>(regions_.size());
    std::fill(best_.begin(), best_.end(), HUGE_VAL);
    for (int r = 0; r < count; ++r) {
      double& best = best_[regions_[r].group];
      best = std::min(best, 0.5 * found_.distances[r] * found_.distances[r] + regions_[r].penalty);
    }
    active_.clear();
    for (int r = 0; r < count; ++r) {
      if (!states_[r].done && !is_outdone(r)) active_.push_back(r);
    }
  }

  [[nodiscard]] bool is_outdone(int r) const {
    const double at_least = std::min(states_[r].predicted, found_.points.col(r).squaredNorm());
    return 0.5 * at_least + regions_[r].penalty >
           best_[regions_[r].group] + tuning::negligible_region;
  }

  const std::vector<Region>& regions_;
  int dimension_;
  double tolerance_;
  std::vector<State> states_;
  std::vector<Tangents> tangents_;
  std::vector<int> active_;
  std::vector<double> best_;
  MatrixXd values_;  ///< A column for each condition.
  random::Block u_, margins_{most_conditions};
  MatrixXd last_steps_, normals_;
  VectorXd step_;
  NearestPoint relaxed_;
  DesignPoints found_;
  Trail trail_;
};

}  // namespace

DesignOutcome search_design_points(const std::vector<Region>& regions, const Margins& margins,
                                   MatrixXd starts, double tolerance) {
  return DesignSearch(regions, std::move(starts), tolerance).run(margins);
}

DesignPoints find_design_points(const std::vector<Region>& regions, const Margins& margins,
                                MatrixXd starts, double tolerance) {
  return search_design_points(regions, margins, std::move(starts), tolerance).found;
}

DesignPoints find_design_points(LimitState& limit_state, const MatrixXd& starts, double tolerance) {
  const auto margins = [&](const random::Block& u, std::span<const int> used, random::Block& g) {
    limit_state.evaluate(u, first_lanes(static_cast<int>(used.size())), g[0]);
  };
  return find_design_points(std::vector<Region>(starts.cols()), margins, starts, tolerance);
}

}  // namespace pipebound::reliability
