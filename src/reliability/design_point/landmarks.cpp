#include "reliability/design_point/landmarks.hpp"

#include <algorithm>

#include "reliability/design_point/tuning.hpp"

namespace pipebound::reliability {
namespace {

using Eigen::VectorXd;

struct RankedPlace {
  double rank;
  const double* point;
  int region;  ///< Whose search ended here, or −1.
};

std::vector<RankedPlace> ranked_places(const std::vector<Region>& regions,
                                       const DesignOutcome& outcome, int dimension, double radius) {
  std::vector<RankedPlace> places;
  const auto consider = [&](const RankedPlace& place) {
    if (VectorXd::Map(place.point, dimension).squaredNorm() < radius * radius)
      places.push_back(place);
  };
  const DesignPoints& found = outcome.found;
  for (int r = 0; r < std::ssize(regions); ++r) {
    if (outcome.tangents[r].barred) continue;
    const double distance = found.distances[r];
    const double rank = std::isfinite(distance) ? 0.5 * distance * distance
                                                : 0.5 * radius * radius + tuning::waypoint_handicap;
    consider({rank + regions[r].penalty, found.points.col(r).data(), r});
  }
  const Trail& trail = outcome.trail;
  for (int i = 0; i < std::ssize(trail.ranks); ++i)
    consider(
        {trail.ranks[i] + tuning::waypoint_handicap, &trail.points[i * found.points.rows()], -1});
  std::stable_sort(places.begin(), places.end(),
                   [](const RankedPlace& a, const RankedPlace& b) { return a.rank < b.rank; });
  return places;
}

std::optional<Mixture::Patch> sliver_patch(const DesignOutcome& outcome, int region,
                                           int dimension) {
  if (region < 0 || !outcome.tangents[region].solved) return std::nullopt;
  const NearestPoint& planes = outcome.tangents[region].planes;
  const auto sliver = planes.sliver();
  if (!sliver) return std::nullopt;
  const auto normal_of = [&](int k) {
    return outcome.normals.col(Eigen::Index{most_conditions} * region + k).head(dimension);
  };
  const VectorXd across = 0.5 * (normal_of(sliver->far) - normal_of(sliver->near));
  // Planes that face each other along a coordinate that is left out confine nothing.
  if (across.norm() < 1 - tuning::thickest_sliver) return std::nullopt;
  const VectorXd axis = across / across.norm();
  return Mixture::Patch{
      outcome.found.points.col(region).head(dimension) + 0.5 * sliver->gap * axis, 0, axis,
      std::max(tuning::sliver_width * sliver->thickness, tuning::least_sliver_width)};
}

bool is_same_sliver(const Mixture::Patch& one, const Mixture::Patch& other) {
  if (other.axis.size() == 0) return false;
  return (one.centre - other.centre).norm() < tuning::landmark_spacing &&
         std::abs((one.centre - other.centre).dot(one.axis)) < std::min(one.width, other.width);
}

}  // namespace

std::vector<Mixture::Patch> landmarks(const std::vector<Region>& regions,
                                      const DesignOutcome& outcome, const Mixture& mixture,
                                      double radius) {
  const int dimension = mixture.dimension();
  std::vector<const double*> taken;
  for (int k = 0; k < mixture.size(); ++k) {
    const double wide_share = mixture.shares()[k] * (1 - mixture.density(k).narrow_part);
    if (wide_share >= tuning::covering_share) taken.push_back(mixture.centres().col(k).data());
  }
  std::vector<Mixture::Patch> found;
  for (const RankedPlace& place : ranked_places(regions, outcome, dimension, radius)) {
    if (found.size() >= tuning::most_landmarks) break;
    if (auto thin = sliver_patch(outcome, place.region, dimension)) {
      const auto is_same = [&](const auto& other) { return is_same_sliver(*thin, other); };
      if (std::none_of(found.begin(), found.end(), is_same)) found.push_back(std::move(*thin));
    }
    const auto point = VectorXd::Map(place.point, dimension);
    const auto is_near = [&](const double* other) {
      return (point - VectorXd::Map(other, dimension)).squaredNorm() <
             tuning::landmark_spacing * tuning::landmark_spacing;
    };
    if (std::any_of(taken.begin(), taken.end(), is_near)) continue;
    taken.push_back(place.point);
    found.push_back({point});
  }
  return found;
}

}  // namespace pipebound::reliability
