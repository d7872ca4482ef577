#include "pipebound/reliability/mixture.hpp"

#include <algorithm>
#include <numeric>

#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Mixture::Mixture(VectorXd direction) : Mixture(std::move(direction), 1, {}, 0) {}

Mixture::Mixture(VectorXd direction, double origin_share, const std::vector<Component>& components,
                 int most) {
  std::vector<int> order(components.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return components[a].share > components[b].share; });

  std::vector<std::pair<int, double>> kept;  // A component, and the share that it has gathered.
  int origin_source = -1;
  double at_origin = 0;
  double total = 0;
  double left = 0;
  for (const Component& component : components) left += component.share;
  for (const int index : order) {
    const auto& [centre, share] = components[index];
    if (!(share > 0 && left > tuning::least_share * total)) break;
    left -= share;
    const auto is_close = [&, &centre = centre](const auto& other) {
      return (centre - components[other.first].centre).norm() < tuning::merging_distance;
    };
    if (centre.norm() < 0.5 * tuning::merging_distance) {
      if (at_origin == 0) origin_source = index;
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
  // Only now can a share be called too small, since many small ones may mark the same region.
  std::erase_if(kept, [least = tuning::least_share * total](const auto& gathered) {
    return gathered.second < least;
  });
  total = at_origin;
  for (const auto& [index, share] : kept) total += share;
  // In the order given, so that nearby problems send the same random numbers to the same regions.
  std::sort(kept.begin(), kept.end());

  centres_ = MatrixXd::Zero(direction.size(), static_cast<Eigen::Index>(kept.size()) + 1);
  shares_.resize(size());
  const double scale = total > 0 ? (1 - origin_share) / total : 0;
  shares_[0] = kept.empty() ? 1 : origin_share + at_origin * scale;
  sources_.assign(size(), origin_source);
  widths_.setOnes(2, size());
  axes_.setZero(2 * centres_.rows(), size());
  if (!(direction.norm() > 0) && dimension() > 0) direction = VectorXd::Unit(dimension(), 0);
  direction.normalize();
  axes_.col(0).head(dimension()) = direction;
  for (int k = 1; k < size(); ++k) {
    sources_[k] = kept[k - 1].first;
    centres_.col(k) = components[sources_[k]].centre;
    shares_[k] = kept[k - 1].second * scale;
    axes_.col(k).head(dimension()) = centres_.col(k) / centres_.col(k).norm();
  }
}

void Mixture::narrow(int component, const Eigen::Ref<const VectorXd>& shift,
                     const Eigen::Ref<const VectorXd>& axes, const Eigen::Array2d& widths) {
  centres_.col(component) += shift;
  axes_.col(component) = axes;
  widths_.col(component) = widths;
  if (axes.tail(dimension()).isZero()) widths_(1, component) = 1;
}

void Mixture::add(const std::vector<Patch>& patches) {
  if (patches.empty()) return;
  const double least_origin = std::min(shares_[0], tuning::least_origin_share);
  double left = 1;
  for (const Patch& patch : patches) left -= patch.share;
  shares_ *= left;

  int k = size();
  const Eigen::Index count = k + std::ssize(patches);
  centres_.conservativeResize(Eigen::NoChange, count);
  axes_.conservativeResizeLike(MatrixXd::Zero(axes_.rows(), count));
  widths_.conservativeResizeLike(Eigen::Array2Xd::Ones(2, count));
  shares_.conservativeResize(count);
  sources_.resize(count, -1);
  for (const auto& [centre, share, axis, width] : patches) {
    centres_.col(k) = centre;
    shares_[k] = share;
    auto along = axes_.col(k).head(dimension());
    if (axis.size() > 0) {
      along = axis;
      widths_(0, k) = width;
    } else if (centre.norm() > 0) {
      along = centre / centre.norm();
    } else {
      along = direction(0);
    }
    ++k;
  }
  if (shares_[0] >= least_origin) return;
  shares_ *= (1 - least_origin) / (1 - shares_[0]);
  shares_[0] = least_origin;
}

Mixture::Density Mixture::density(int component) const {
  const auto centre = centres_.col(component);
  const Eigen::Array2d widths = widths_.col(component);
  const double offset = std::log(shares_[component]) - 0.5 * centre.squaredNorm();
  if ((widths == 1).all()) return {0, offset};
  const Eigen::Array2d squeeze = (0.5 / widths.square() - 0.5).sqrt();
  const Eigen::Array2d middle{axes_.col(component).head(dimension()).dot(centre),
                              axes_.col(component).tail(dimension()).dot(centre)};
  return {tuning::narrow_part, offset + std::log(1 - tuning::narrow_part),
          offset + std::log(tuning::narrow_part / widths.prod()), squeeze, squeeze * middle};
}

Eigen::ArrayXd Mixture::ratios(const Eigen::Ref<const MatrixXd>& points) const {
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(points.cols());
  for (int k = 0; k < size(); ++k) {
    const Density term = density(k);
    for (Eigen::Index i = 0; i < points.cols(); ++i) {
      const double lead = centres_.col(k).dot(points.col(i));
      sums[i] += std::exp(lead + term.wide);
      if (term.narrow_part == 0) continue;
      const Eigen::Array2d along{axes_.col(k).head(dimension()).dot(points.col(i)),
                                 axes_.col(k).tail(dimension()).dot(points.col(i))};
      sums[i] += std::exp(lead + term.narrow - (term.squeeze * along - term.middle).square().sum());
    }
  }
  return sums;
}

VectorXd Mixture::direction(int component) const { return axes_.col(component).head(dimension()); }

VectorXd Mixture::offsets() const {
  return shares_.array().log() - 0.5 * centres_.colwise().squaredNorm().transpose().array();
}

}  // namespace pipebound::reliability
