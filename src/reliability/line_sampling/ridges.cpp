#include "reliability/line_sampling/ridges.hpp"

#include <algorithm>

#include "reliability/line_sampling/line_geometry.hpp"
#include "reliability/line_sampling/line_roots.hpp"
#include "reliability/line_sampling/tuning.hpp"

namespace pipebound::reliability {

void add_ridge_seeds(std::vector<Eigen::VectorXd> failed, std::vector<Seed>& seeds) {
  const double nearest = seeds.front().centre.squaredNorm();
  std::erase_if(failed, [&](const Eigen::VectorXd& point) {
    return (point.squaredNorm() - nearest) / 2 > tuning::negligible_ridge;
  });
  std::stable_sort(failed.begin(), failed.end(),
                   [](const auto& a, const auto& b) { return a.squaredNorm() < b.squaredNorm(); });
  for (const Eigen::VectorXd& point : failed) {
    // A line that fails this early outweighs the seed's own by about the exponential of this.
    const auto is_heavy_for = [&](const Seed& seed) {
      const double along = std::max(point.dot(seed.direction), 0.0);
      return (seed.centre.squaredNorm() - along * along) / 2 > tuning::heavy_line;
    };
    if (seeds.size() < tuning::most_families &&
        std::all_of(seeds.begin(), seeds.end(), is_heavy_for)) {
      seeds.push_back({point, point.normalized()});
    }
  }
}

std::vector<Eigen::VectorXd> outlying_roots(LimitState& limit_state, const Seed& seed,
                                            std::int64_t& evaluations) {
  const auto direction = single_root_direction(seed.direction, limit_state.worsening());
  if (!direction) return {};
  const int dimension = limit_state.dimension();
  const double along = seed.centre.dot(*direction);
  std::vector<Eigen::VectorXd> bases;
  for (int j = 0; j < dimension; ++j) {
    const Eigen::VectorXd axis =
        (Eigen::VectorXd::Unit(dimension, j) - (*direction)[j] * *direction).normalized();
    for (const double offset : tuning::ridge_offsets)
      bases.emplace_back(seed.centre - along * *direction + offset * axis);
  }

  LineRoots roots(limit_state);
  Lines lines{std::vector<Singles>(dimension), *direction};
  lines.low.fill(-tuning::open_end);
  lines.high.fill(tuning::open_end);
  std::vector<Eigen::VectorXd> points;
  for (std::size_t first = 0; first < bases.size(); first += lanes) {
    const auto count = static_cast<int>(std::min<std::size_t>(lanes, bases.size() - first));
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < dimension; ++j)
        lines.base[j][i] = static_cast<float>(bases[first + i][j]);
    }
    lines.used = first_lanes(count);
    LineFailure failure{};
    roots.solve_single(lines, along, failure);
    for (int i = 0; i < count; ++i)
      points.emplace_back(bases[first + i] + std::max(failure.position[i], 0.0) * *direction);
  }
  evaluations += roots.evaluations();
  return points;
}

}  // namespace pipebound::reliability
