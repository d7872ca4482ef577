#include "evidence/poisson_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace pipebound::evidence {
namespace {

double poisson_deviance(const PoissonModel& model, const Parameters& parameters) {
  const std::vector<double> expected = model.expected(parameters);
  double sum = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double seen = model.observed[i];
    sum += expected[i] - seen + (seen > 0 ? seen * std::log(seen / expected[i]) : 0);
  }
  return 2 * sum;
}

struct Scoring {
  Eigen::VectorXd score;
  Eigen::MatrixXd information;
};

Scoring scoring_at(const PoissonModel& model, const Parameters& parameters) {
  constexpr double nudge = 1e-6;
  const std::vector<double> expected = model.expected(parameters);
  const auto bins = std::ssize(expected);
  Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(bins, std::ssize(parameters));
  for (Eigen::Index j = 0; j < slopes.cols(); ++j) {
    if (model.lower[j] == model.upper[j]) continue;
    Parameters moved = parameters;
    moved[j] += nudge;
    const std::vector<double> changed = model.expected(moved);
    for (Eigen::Index i = 0; i < bins; ++i) {
      slopes(i, j) = (changed[i] - expected[i]) / nudge / std::sqrt(expected[i]);
    }
  }
  Eigen::VectorXd residuals(bins);
  for (Eigen::Index i = 0; i < bins; ++i) {
    residuals[i] = (model.observed[i] - expected[i]) / std::sqrt(expected[i]);
  }
  return {slopes.transpose().lazyProduct(residuals), slopes.transpose().lazyProduct(slopes)};
}

/// A Levenberg–Marquardt step. A parameter that presses against its bound is held there.
Parameters damped_step(const PoissonModel& model, Parameters from, Scoring scoring,
                       double damping) {
  for (Eigen::Index j = 0; j < scoring.score.size(); ++j) {
    const bool is_held =
        scoring.score[j] > 0 ? from[j] >= model.upper[j] : from[j] <= model.lower[j];
    if (is_held) {
      scoring.information.row(j).setZero();
      scoring.information.col(j).setZero();
      scoring.score[j] = 0;
    }
    scoring.information(j, j) += damping;
  }
  const Eigen::VectorXd step = scoring.information.llt().solve(scoring.score);
  for (Eigen::Index j = 0; j < step.size(); ++j) {
    from[j] = std::clamp(from[j] + step[j], model.lower[j], model.upper[j]);
  }
  return from;
}

/// One end of a profile interval, on the side of `bound`.
double profile_end(PoissonModel model, const PoissonFit& best, std::size_t index, double rise,
                   double bound, double first_step) {
  Parameters inside = best.parameters;
  const auto gap = [&](double value) {
    model.lower[index] = model.upper[index] = value;
    const PoissonFit fit = fit_poisson(model, inside);
    const double root_gap =
        std::sqrt(std::max(fit.deviance - best.deviance, 0.0)) - std::sqrt(rise);
    if (root_gap < 0) inside = fit.parameters;
    return std::abs(root_gap) < 0.005 ? 0 : root_gap;
  };

  // Distances from the estimate, doubled until they enclose the end.
  const double start = best.parameters[index];
  const double reach = std::abs(bound - start);
  const auto value_at = [&](double distance) {
    return start + std::copysign(distance, bound - start);
  };
  double near = 0;
  double near_gap = -std::sqrt(rise);
  double far = std::min(first_step, reach);
  double far_gap = gap(value_at(far));
  while (far_gap < 0) {
    if (far >= reach) return bound;
    near = std::exchange(far, std::min(2 * far, reach));
    near_gap = std::exchange(far_gap, gap(value_at(far)));
  }
  if (far <= near) return bound;
  std::uintmax_t most_fits = 12;
  const auto found = boost::math::tools::toms748_solve(
      [&](double distance) { return gap(value_at(distance)); }, near, far, near_gap, far_gap,
      boost::math::tools::eps_tolerance<double>(10), most_fits);
  return value_at(found.second);
}

}  // namespace

PoissonFit fit_poisson(const PoissonModel& model, Parameters start) {
  for (std::size_t j = 0; j < start.size(); ++j) {
    start[j] = std::clamp(start[j], model.lower[j], model.upper[j]);
  }
  PoissonFit fit{start, poisson_deviance(model, start)};
  constexpr int most_steps = 300;
  constexpr double negligible = 1e-4;
  constexpr double most_damping = 1e12;
  double damping = 1;
  int idle_steps = 0;
  for (int step = 0; step < most_steps && idle_steps < 3 && damping < most_damping; ++step) {
    const Scoring scoring = scoring_at(model, fit.parameters);
    while (damping < most_damping) {
      const Parameters trial = damped_step(model, fit.parameters, scoring, damping);
      const double deviance = poisson_deviance(model, trial);
      if (deviance <= fit.deviance) {
        idle_steps = fit.deviance - deviance < negligible ? idle_steps + 1 : 0;
        fit = {trial, deviance};
        damping = std::max(damping / 5, 1e-4);
        break;
      }
      damping *= 6;
    }
  }
  return fit;
}

std::vector<Parameters> error_directions(const PoissonModel& model, const Parameters& best) {
  // Where the data say nothing, a parameter's variance is that of an even spread over its range.
  Eigen::MatrixXd information = scoring_at(model, best).information;
  for (Eigen::Index j = 0; j < information.rows(); ++j) {
    const double range = model.upper[j] - model.lower[j];
    information(j, j) += range > 0 ? 12 / (range * range) : 1;
  }
  const Eigen::LLT<Eigen::MatrixXd> factors(information);
  std::vector<Parameters> directions;
  for (Eigen::Index j = 0; j < information.rows(); ++j) {
    if (model.lower[j] == model.upper[j]) continue;
    Eigen::VectorXd direction = Eigen::VectorXd::Unit(information.rows(), j);
    direction = factors.matrixU().solve(direction);
    directions.emplace_back(direction.begin(), direction.end());
  }
  return directions;
}

std::pair<double, double> profile_interval(const PoissonModel& model, const PoissonFit& best,
                                           std::size_t index, double rise) {
  double variance = 0;
  for (const Parameters& direction : error_directions(model, best.parameters)) {
    variance += direction[index] * direction[index];
  }
  const double first_step = std::max(0.6 * std::sqrt(rise * variance), 1e-6);
  return {profile_end(model, best, index, rise, model.lower[index], first_step),
          profile_end(model, best, index, rise, model.upper[index], first_step)};
}

}  // namespace pipebound::evidence
