#include "pipebound/reliability/mixture.hpp"

#include <algorithm>
#include <numeric>

namespace pipebound::reliability {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Mixture::Mixture(VectorXd direction) : Mixture(std::move(direction), 1, {}, 0) {}

Mixture::Mixture(VectorXd direction, double origin_share, const std::vector<Component>& components,
                 int most)
    : origin_direction_(std::move(direction)) {
  constexpr double merging_distance = 0.8;
  std::vector<int> order(components.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return components[a].share > components[b].share; });

  std::vector<std::pair<int, double>> kept;  // A component, and the share that it has gathered.
  double at_origin = 0;
  double total = 0;
  for (const int index : order) {
    const auto& [centre, share] = components[index];
    if (!(share > 1e-3 * total)) break;
    const auto is_close = [&, &centre = centre](const auto& other) {
      return (centre - components[other.first].centre).norm() < merging_distance;
    };
    if (centre.norm() < 0.5 * merging_distance) {
      at_origin += share;
    } else if (const auto close = std::find_if(kept.begin(), kept.end(), is_close);
               close != kept.end()) {
      close->second += share;
    } else if (static_cast<int>(kept.size()) < most) {
      kept.emplace_back(index, share);
    } else {
      continue;
    }
    total += share;
  }
  // In the order given, so that nearby problems send the same random numbers to the same regions.
  std::sort(kept.begin(), kept.end());

  centres_ = MatrixXd::Zero(origin_direction_.size(), static_cast<Eigen::Index>(kept.size()) + 1);
  shares_.resize(size());
  const double scale = total > 0 ? (1 - origin_share) / total : 0;
  shares_[0] = kept.empty() ? 1 : origin_share + at_origin * scale;
  for (int k = 1; k < size(); ++k) {
    centres_.col(k) = components[kept[k - 1].first].centre;
    shares_[k] = kept[k - 1].second * scale;
  }
}

VectorXd Mixture::direction(int component) const {
  if (component > 0) return centres_.col(component).normalized();
  const double length = origin_direction_.norm();
  return length > 0 ? VectorXd(origin_direction_ / length) : VectorXd::Unit(dimension(), 0);
}

VectorXd Mixture::offsets() const {
  return shares_.array().log() - 0.5 * centres_.colwise().squaredNorm().transpose().array();
}

Mixture Mixture::adapted(const Eigen::Ref<const MatrixXd>& points,
                         const Eigen::Ref<const VectorXd>& weights) const {
  constexpr double least_origin_share = 0.1;
  constexpr double kept_share = 0.3;  // So that one unlucky round cannot starve a region.
  constexpr double lone_weight = 0.02;
  constexpr int most_new = 4;

  const VectorXd offset = offsets();
  const double total = weights.sum();
  MatrixXd pull = MatrixXd::Zero(dimension(), size());
  VectorXd mass = VectorXd::Zero(size());
  VectorXd mass_squared = VectorXd::Zero(size());
  VectorXd part(size());
  std::vector<Component> added;
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    const double weight = weights[i] / total;
    if (weight > std::max(lone_weight, 4.0 / static_cast<double>(points.cols())) &&
        added.size() < most_new) {
      added.push_back({points.col(i), 0.5 * (1 - kept_share) * weight});
    }
    part = centres_.transpose().lazyProduct(points.col(i)) + offset;
    part = (part.array() - part.maxCoeff()).max(-30).exp();
    part *= weight / part.sum();
    for (int k = 0; k < size(); ++k) pull.col(k) += part[k] * points.col(i);
    mass += part;
    mass_squared += part.cwiseAbs2();
  }

  std::vector<Component> components;
  for (int k = 0; k < size(); ++k) {
    const VectorXd move = pull.col(k) / mass[k] - centres_.col(k);
    const double noise = dimension() * mass_squared[k] / (mass[k] * mass[k]);
    const double trust = std::max(0.0, 1 - noise / std::max(move.squaredNorm(), 1e-12));
    // The origin stays; what it would have moved to becomes a further component.
    if (k == 0)
      components.push_back({centres_.col(0), kept_share * (shares_[0] - least_origin_share)});
    components.push_back({centres_.col(k) + trust * move,
                          (k == 0 ? 0 : kept_share * shares_[k]) + (1 - kept_share) * mass[k]});
  }
  components.insert(components.end(), added.begin(), added.end());
  return {origin_direction_, least_origin_share, components, std::min(size() + most_new, 64)};
}

}  // namespace pipebound::reliability
