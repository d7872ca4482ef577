#include "reliability/line_sampling/base_points.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <utility>

#include "random/kernels.hpp"
#include "reliability/line_sampling/line_geometry.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double trust(double signal, double noise) { return signal > noise ? 1 - noise / signal : 0; }

}  // namespace

BasePoints::BasePoints(int dimension) : across_(dimension - 1), z_(across_) {}

void BasePoints::direct(const VectorXd& direction, const VectorXd& through) {
  shift_ = through - through.dot(direction) * direction;
  map_ = plane_across(direction);
  Eigen::ArrayXd spreads = Eigen::ArrayXd::Ones(across_);
  if (excess_.size() > 0 && has_shape()) {
    // The widest axis comes first, and so gets the best Sobol coordinate.
    const Eigen::SelfAdjointEigenSolver<MatrixXd> axes(
        map_.transpose().lazyProduct(excess_).eval().lazyProduct(map_));
    map_ = map_.lazyProduct(axes.eigenvectors().rowwise().reverse()).eval();
    spreads += axes.eigenvalues().reverse().array();
  } else if (excess_.size() > 0) {
    spreads += excess_.trace() / across_;
  }
  spreads = spreads.max(0).sqrt().max(least_spread_).min(tuning::greatest_spread);
  map_ *= spreads.matrix().asDiagonal();
  log_volume_ = spreads.log().sum();
  table_.resize(1 + across_, 1 + across_);
  table_.row(0) = shift_.cast<float>();
  table_.bottomRows(across_) = map_.transpose().cast<float>();
}

void BasePoints::place(const random::Block& uniforms, std::vector<Singles>& base_points,
                       Lanes& weight) {
  for (int j = 0; j < across_; ++j) random::kernel().draw_normal(0, 1, uniforms[j], z_[j]);
  base_points.resize(1 + across_);
  kernel().place_base_points(z_.data(), table_.data(), 1 + across_, base_points.data(), weight);
  random::kernel().exp_affine(log_volume_, 0.5, weight, weight);
}

void BasePoints::record(const Lanes& estimates) {
  using Column = Eigen::Array<double, random::lanes, 1>;
  Experience& e = experience_;
  if (across_ == 0) return;
  if (e.lines == 0) {
    e.first = VectorXd::Zero(across_);
    e.second = MatrixXd::Zero(across_, across_);
  }
  const Eigen::Map<const Column> by_line(estimates.data());
  e.lines += random::lanes;
  e.failure += by_line.sum();
  e.failure_squared += by_line.square().sum();
  const double scale = by_line.abs().maxCoeff();
  if (!(scale > 0)) return;

  // The plain moments of z are known, so leaving out their samples removes most of the noise.
  const Eigen::Array<float, random::lanes, 1> centred =
      ((by_line - by_line.mean()) / scale).cast<float>();
  for (int j = 0; j < across_; ++j) {
    const auto row = [this](int k) { return decltype(centred)::Map(std::as_const(z_[k]).data()); };
    const Eigen::Array<float, random::lanes, 1> weighted = centred * row(j);
    e.first[j] += scale * weighted.sum();
    for (int k = has_shape() ? 0 : j; k <= j; ++k)
      e.second(j, k) += scale * (weighted * row(k)).sum();
  }
}

VectorXd BasePoints::learn() {
  const Experience e = std::exchange(experience_, {});
  if (!(e.failure > 0 && e.failure_squared > 0)) return shift_;
  const double noise = std::max(e.failure_squared / e.failure / e.failure - 1 / e.lines, 0.0);
  const VectorXd move = e.first / e.failure;
  MatrixXd change = e.second.selfadjointView<Eigen::Lower>();
  change = change / e.failure - move.lazyProduct(move.transpose());
  const double widening = change.trace() / across_;
  change.diagonal().array() -= widening;
  change *= has_shape()
                ? trust(change.squaredNorm(), tuning::shape_noise * across_ * (across_ + 1) * noise)
                : 0;
  change.diagonal().array() +=
      1 + widening * trust(widening * widening, tuning::size_noise * noise / across_);
  const MatrixXd unit = map_.colwise().normalized();
  excess_ = map_.lazyProduct(change).eval().lazyProduct(map_.transpose()) -
            unit.lazyProduct(unit.transpose());

  // Base points narrower than 0.71 could make the variance infinite. In few dimensions, where lines
  // differ much, wider ones tame the rare heavy line that skews an error bar.
  least_spread_ = across_ > tuning::many_dimensions
                      ? tuning::least_spread
                      : std::lerp(tuning::least_quiet_spread, tuning::least_noisy_spread,
                                  std::min(noise * e.lines, 1.0));
  return shift_ + map_.lazyProduct(move) * trust(move.squaredNorm(), across_ * noise);
}

}  // namespace pipebound::reliability
