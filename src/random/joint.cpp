#include "pipebound/random/joint.hpp"

#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "pipebound/random/normal.hpp"
#include "random/bisect.hpp"

namespace pipebound::random {
namespace {

constexpr int hermite_terms = 40;
using HermiteSeries = std::array<double, hermite_terms>;

/// The standardised variable in orthonormal Hermite polynomials of its normal score.
HermiteSeries hermite_series(const Marginal& marginal) {
  constexpr int steps = 192;
  constexpr double step = 1.0 / 16;
  HermiteSeries series{};
  const double median = marginal.map(0.0);
  double square = 0;
  for (int i = -steps; i <= steps; ++i) {
    const double u = i * step;
    const double x = marginal.map(u) - median;
    const double weighted = x * normal_pdf(u) * step;
    square += weighted * x;
    double previous = 0;
    double current = 1;
    for (int k = 0; k < hermite_terms; ++k) {
      series[k] += weighted * current;
      previous = std::exchange(current, (u * current - std::sqrt(k) * previous) / std::sqrt(k + 1));
    }
  }
  const double sd = std::sqrt(square - series[0] * series[0]);
  for (double& term : series) term /= sd;
  return series;
}

/// The correlation of normal scores that gives the variables this Pearson coefficient. By
/// Mehler's formula the latter is Σ aₖbₖρᵏ.
double score_correlation(const Marginal& first, const Marginal& second, double pearson) {
  const HermiteSeries a = hermite_series(first);
  const HermiteSeries b = hermite_series(second);
  const auto pearson_at = [&](double rho) {
    double sum = 0;
    for (int k = hermite_terms - 1; k > 0; --k) sum = (sum + a[k] * b[k]) * rho;
    return sum;
  };
  if (pearson <= pearson_at(-1) || pearson >= pearson_at(1)) {
    throw std::domain_error(fmt::format(
        "a Pearson coefficient of {:g} is impossible: these two distributions allow only "
        "{:.3f} to {:.3f}",
        pearson, pearson_at(-1), pearson_at(1)));
  }
  return bisect([&](double rho) { return pearson_at(rho) >= pearson; }, -1, 1, 41);
}

}  // namespace

Joint::Joint(std::vector<Marginal> marginals, const std::vector<Correlation>& correlations)
    : marginals_(std::move(marginals)) {
  std::vector<int> coordinate(marginals_.size(), -1);
  for (int i = 0; i < variables(); ++i) {
    if (marginals_[i].is_constant()) continue;
    coordinate[i] = dimension();
    random_.push_back(i);
  }
  if (correlations.empty()) return;

  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(dimension(), dimension());
  for (const auto& [first, second, coefficient, pearson] : correlations) {
    const int row = coordinate.at(first);
    const int column = coordinate.at(second);
    if (row < 0 || column < 0) continue;
    matrix(row, column) = matrix(column, row) =
        pearson ? score_correlation(marginals_[first], marginals_[second], coefficient)
                : coefficient;
  }
  const Eigen::LLT<Eigen::MatrixXd> factor(matrix);
  if (factor.info() != Eigen::Success) {
    throw std::domain_error(
        "these correlations are impossible together: their matrix is not positive definite");
  }
  cholesky_.assign(factor.matrixLLT().data(), factor.matrixLLT().data() + matrix.size());
}

template <class Row>
void Joint::prepare_rows(std::vector<Row>& x) const {
  x.resize(std::max(x.size(), marginals_.size()));
  for (int i = 0; i < variables(); ++i) {
    if (marginals_[i].is_constant()) x[i].fill(marginals_[i].map(0.0));
  }
}

template <class Row>
void Joint::map_rows(const std::vector<Row>& u, std::vector<Row>& x) const {
  for (int row = 0; row < dimension(); ++row) {
    Row& value = x[random_[row]];
    if (!is_independent()) {
      value.fill(0);
      for (int column = 0; column <= row; ++column) {
        const typename Row::value_type weight = cholesky_[column * dimension() + row];
        for (int i = 0; weight != 0 && i < lanes; ++i) value[i] += weight * u[column][i];
      }
    }
    marginals_[random_[row]].map(is_independent() ? u[row] : value, value);
  }
}

void Joint::prepare(Block& x) const { prepare_rows(x); }
void Joint::prepare(SingleBlock& x) const { prepare_rows(x); }
void Joint::map(const Block& u, Block& x) const { map_rows(u, x); }
void Joint::map(const SingleBlock& u, SingleBlock& x) const { map_rows(u, x); }

}  // namespace pipebound::random
