// A normal density fitted to a function from a few of its values (Laplace's method, by
// differences).
#pragma once

#include <Eigen/Core>
#include <optional>

namespace pipebound::reliability {

/// The function is near exp(log_peak − |y|²/2) at the point mean + map·y.
struct NormalFit {
  Eigen::VectorXd mean;
  Eigen::MatrixXd map;  ///< Upper triangular.
  double log_peak = 0;
};

/// The points at which the function is needed, as rows: the origin, a step each way along every
/// axis, and a step each way along the diagonal between every two axes.
Eigen::MatrixXf fit_stencil(int dimension);

/// From the function's logarithms at those points. Empty if they are not finite, or if the density
/// is too unlike the standard normal for so few values to describe it.
std::optional<NormalFit> fit_normal(int dimension, const Eigen::VectorXd& logarithms);

}  // namespace pipebound::reliability
