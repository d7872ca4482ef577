#include <algorithm>

#include "pipebound/reliability/mixture.hpp"
#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// How far each point (a row) lies from each component's centre (a column) along one of its axes.
ArrayXXd along_axis(const Mixture& mixture, int axis, const Eigen::Ref<const MatrixXd>& points) {
  const auto axes =
      mixture.axes().middleRows(Eigen::Index{axis} * mixture.dimension(), mixture.dimension());
  return (points.transpose().lazyProduct(axes).eval().rowwise() -
          axes.cwiseProduct(mixture.centres()).colwise().sum())
      .array();
}

/// Each point's weight, divided among the components by their densities there.
ArrayXXd responsibilities(const Mixture& mixture, const Eigen::Ref<const MatrixXd>& points,
                          const ArrayXd& weights, const std::array<ArrayXXd, 2>& along) {
  ArrayXXd wide = points.transpose().lazyProduct(mixture.centres());
  ArrayXXd narrow = wide;
  for (int k = 0; k < mixture.size(); ++k) {
    const Mixture::Density density = mixture.density(k);
    wide.col(k) += density.wide;
    narrow.col(k) += density.narrow - (density.squeeze[0] * along[0].col(k)).square() -
                     (density.squeeze[1] * along[1].col(k)).square();
  }
  const ArrayXd top = wide.rowwise().maxCoeff();
  const auto relative = [&](const ArrayXXd& exponents) -> Eigen::ArrayXXf {
    return (exponents.colwise() - top).max(-30).cast<float>().exp();
  };
  const ArrayXXd parts = (relative(wide) + relative(narrow)).cast<double>();
  return parts.colwise() * (weights / parts.rowwise().sum());
}

/// Somewhat wider than the weighted points, as far as there are enough of them to tell.
double fitted_width(double before, const Eigen::Ref<const ArrayXd>& parts,
                    const Eigen::Ref<const ArrayXd>& along, double effective_points) {
  const double mean = (parts * along).sum() / parts.sum();
  const double variance = (parts * (along - mean).square()).sum() / parts.sum();
  const double blend = (effective_points * tuning::variance_margin * variance +
                        tuning::prior_points * before * before) /
                       (effective_points - 1 + tuning::prior_points);
  return std::clamp(std::sqrt(blend), tuning::least_width, 1.0);
}

}  // namespace

Mixture Mixture::adapted(const Eigen::Ref<const MatrixXd>& points,
                         const Eigen::Ref<const VectorXd>& weights) const {
  const ArrayXd unit_weights = weights / weights.sum();
  const std::array along{along_axis(*this, 0, points), along_axis(*this, 1, points)};
  const ArrayXXd parts = responsibilities(*this, points, unit_weights, along);
  const ArrayXd mass = parts.colwise().sum();
  const ArrayXd effective = mass.square() / parts.square().colwise().sum().transpose();
  const MatrixXd pull = points.lazyProduct(parts.matrix());

  // The origin stays; what it would have moved to becomes a further component.
  std::vector<Component> components{
      {centres_.col(0), tuning::kept_share * (shares_[0] - tuning::least_origin_share)}};
  std::vector<Patch> thin;
  for (int k = 0; k < size(); ++k) {
    const double share =
        (k == 0 ? 0 : tuning::kept_share * shares_[k]) + (1 - tuning::kept_share) * mass[k];
    // The least move would take a thin component off its sliver.
    if (widths_(0, k) < tuning::least_width) {
      thin.push_back({centres_.col(k), share, direction(k), widths_(0, k)});
      components.push_back({centres_.col(k), 0});
      continue;
    }
    const VectorXd move = pull.col(k) / mass[k] - centres_.col(k);
    const double trust =
        std::max(0.0, 1 - dimension() / effective[k] / std::max(move.squaredNorm(), 1e-12));
    components.push_back({centres_.col(k) + trust * move, share});
  }
  const double lone =
      std::max(tuning::lone_weight, tuning::lone_multiple / static_cast<double>(points.cols()));
  for (int i = 0, added = 0; i < points.cols() && added < tuning::most_new; ++i) {
    if (!(unit_weights[i] > lone)) continue;
    components.push_back(
        {points.col(i), tuning::lone_share * (1 - tuning::kept_share) * unit_weights[i]});
    ++added;
  }

  Mixture next(direction(0), tuning::least_origin_share, components,
               std::min(size() + tuning::most_new, tuning::most_components));
  next.axes_.col(0) = axes_.col(0);
  for (int fresh = 1; fresh < next.size(); ++fresh) {
    const int k = std::max(next.source(fresh) - 1, 0);
    const bool is_plain =
        k >= size() || ((widths_.col(k) == 1).all() && axes_.col(k).tail(dimension()).isZero());
    if (is_plain) continue;
    Eigen::Array2d widths = widths_.col(k);
    const bool is_narrow = (widths < 1).any();
    for (int axis = 0; is_narrow && axis < 2; ++axis)
      widths[axis] = fitted_width(widths_(axis, k), parts.col(k), along[axis].col(k), effective[k]);
    next.narrow(fresh, VectorXd::Zero(dimension()), axes_.col(k), widths);
  }
  next.add(thin);
  return next;
}

}  // namespace pipebound::reliability
