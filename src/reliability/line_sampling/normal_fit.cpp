#include "reliability/line_sampling/normal_fit.hpp"

#include <cmath>

#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// Turns the lower triangle into Cholesky's factor. False unless it is positive definite. Eigen's
/// own is slow to compile, and on matrices this small it is slow to run.
bool factor_in_place(Eigen::MatrixXd& matrix) {
  for (Eigen::Index j = 0; j < matrix.rows(); ++j) {
    for (Eigen::Index i = j; i < matrix.rows(); ++i) {
      double rest = matrix(i, j);
      for (Eigen::Index k = 0; k < j; ++k) rest -= matrix(i, k) * matrix(j, k);
      if (i == j && !(rest > 0)) return false;
      matrix(i, j) = i == j ? std::sqrt(rest) : rest / matrix(j, j);
    }
  }
  return true;
}

/// The inverse of a lower triangle's transpose.
Eigen::MatrixXd inverse_transpose(const Eigen::MatrixXd& lower) {
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Zero(lower.rows(), lower.rows());
  for (Eigen::Index j = 0; j < lower.rows(); ++j) {
    for (Eigen::Index i = j; i >= 0; --i) {
      double rest = i == j ? 1 : 0;
      for (Eigen::Index k = i + 1; k <= j; ++k) rest -= lower(k, i) * inverse(k, j);
      inverse(i, j) = rest / lower(i, i);
    }
  }
  return inverse;
}

/// Whether the density of this precision has a spread within the limits along every axis.
bool has_usual_spreads(const Eigen::MatrixXd& precision) {
  Eigen::MatrixXd room = precision;
  room.diagonal().array() -= 1 / (tuning::widest_fit * tuning::widest_fit);
  if (!factor_in_place(room)) return false;
  room = -precision;
  room.diagonal().array() += 1 / (tuning::narrowest_fit * tuning::narrowest_fit);
  return factor_in_place(room);
}

}  // namespace

Eigen::MatrixXf fit_stencil(int dimension) {
  Eigen::MatrixXf points = Eigen::MatrixXf::Zero(1 + dimension * (dimension + 1), dimension);
  Eigen::Index next = 1;
  for (int i = 0; i < dimension; ++i) {
    for (int j = i; j >= 0; --j, next += 2) {
      points(next, i) = points(next, j) = tuning::fit_step;
      points(next + 1, i) = points(next + 1, j) = -tuning::fit_step;
    }
  }
  return points;
}

std::optional<NormalFit> fit_normal(int dimension, const Eigen::VectorXd& logarithms) {
  if (!logarithms.allFinite()) return std::nullopt;
  constexpr double step = tuning::fit_step;
  Eigen::VectorXd slope(dimension);
  Eigen::MatrixXd precision = Eigen::MatrixXd::Zero(dimension, dimension);
  Eigen::Index next = 1;
  for (int i = 0; i < dimension; ++i) {
    slope[i] = (logarithms[next] - logarithms[next + 1]) / (2 * step);
    for (int j = i; j >= 0; --j, next += 2) {
      const double bend =
          (2 * logarithms[0] - logarithms[next] - logarithms[next + 1]) / (step * step);
      precision(i, j) = i == j ? bend : (bend - precision(i, i) - precision(j, j)) / 2;
    }
  }
  if (!has_usual_spreads(precision) || !factor_in_place(precision)) return std::nullopt;

  NormalFit fit{{}, inverse_transpose(precision)};
  const Eigen::VectorXd move = fit.map.transpose().lazyProduct(slope);
  if (move.norm() > tuning::farthest_fit) return std::nullopt;
  fit.mean = fit.map.lazyProduct(move);
  fit.log_peak = logarithms[0] + move.squaredNorm() / 2;
  return fit;
}

}  // namespace pipebound::reliability
