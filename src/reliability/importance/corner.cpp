#include "reliability/importance/corner.hpp"

#include <Eigen/Jacobi>
#include <algorithm>

#include "reliability/importance/tuning.hpp"

namespace pipebound::reliability {
namespace {

/// How a binding plane holds the probability: how far inside it on average, and how tightly, as
/// the precision of an observation of the distance from it.
struct Hold {
  int condition = -1;
  double depth = 0, precision = 0;
};

Hold hold_of(int condition, double pull, double noise_squared, bool is_equality) {
  if (is_equality)
    return {condition, 0, 1 / (tuning::surface_blur * tuning::surface_blur + 2 * noise_squared)};
  if (pull <= 0) return {condition, 0, tuning::slack_precision / (1 + pull * pull)};
  // The mean of a normal tail beyond that many standard deviations, within 5%.
  const double depth = 1 / std::sqrt(pull * pull + pull + 1.57);
  const double variance = std::min(tuning::corner_margin * tuning::corner_margin * depth * depth +
                                       tuning::surface_blur * tuning::surface_blur,
                                   tuning::greatest_corner_variance);
  return {condition, depth, 1 / (variance / (1 - variance) + noise_squared)};
}

}  // namespace

void fit_to_corner(Mixture& mixture, int component,
                   const Eigen::Ref<const Eigen::MatrixXd>& normals,
                   const NearestPoint::Vector& pulls, int equality) {
  const Eigen::Index dimension = normals.rows();
  std::array<Hold, 2> holds;
  for (int k = 0; k < normals.cols(); ++k) {
    const double squared = normals.col(k).squaredNorm();
    if (squared < tuning::least_normal_squared ||
        !(pulls[k] > tuning::farthest_slack || k == equality))
      continue;
    const Hold hold = hold_of(k, pulls[k], std::max(1 - squared, 0.0), k == equality);
    Hold& weaker = holds[holds[0].precision <= holds[1].precision ? 0 : 1];
    if (hold.precision > weaker.precision) weaker = hold;
  }
  if (holds[0].condition < 0) return;

  Eigen::MatrixXd work = Eigen::MatrixXd::Zero(dimension, 3);
  auto first = work.col(0);
  auto second = work.col(1);
  auto shift = work.col(2);
  first = normals.col(holds[0].condition);
  if (holds[1].condition >= 0) second = normals.col(holds[1].condition);
  const double overlap =
      std::clamp(first.dot(second), tuning::least_overlap, tuning::greatest_overlap);
  shift = ((overlap * holds[1].depth - holds[0].depth) * first +
           (overlap * holds[0].depth - holds[1].depth) * second) /
          (1 - overlap * overlap);
  shift /= std::max(shift.norm(), 1.0);

  // The precision is I + first·firstᵀ + second·secondᵀ, which turning the two together keeps.
  first *= std::sqrt(holds[0].precision);
  second *= std::sqrt(holds[1].precision);
  Eigen::JacobiRotation<double> turn;
  turn.makeJacobi(first.squaredNorm(), first.dot(second), second.squaredNorm());
  work.applyOnTheRight(0, 1, turn);

  // Order and signs are settled so that similar corners use their random numbers alike.
  const auto centre = mixture.centres().col(component);
  if (std::abs(second.dot(centre)) * first.norm() > std::abs(first.dot(centre)) * second.norm())
    first.swap(second);
  if (first.norm() < 1e-3) first.swap(second);
  const Eigen::Array2d lengths{first.norm(), second.norm()};
  first *= std::copysign(1 / lengths[0], first.dot(centre));
  second *= lengths[1] < 1e-3
                ? 0
                : std::copysign(1 / lengths[1], second.dot(normals.col(holds[0].condition)));
  Eigen::Array2d widths = (1 + lengths.square()).rsqrt().max(tuning::least_width);
  if (component == 0) shift.setZero();
  // Along a lone plane the probability spreads far, to where a real surface has curved away.
  const bool is_corner = equality >= 0 || (holds[0].depth > 0 && holds[1].depth > 0);
  if (component == 0 || !is_corner || (widths > tuning::worthwhile_width).all()) widths.setOnes();
  mixture.narrow(component, shift, Eigen::VectorXd::Map(work.data(), 2 * dimension), widths);
}

}  // namespace pipebound::reliability
