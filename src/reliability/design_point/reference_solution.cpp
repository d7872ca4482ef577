#include "reliability/design_point/reference_solution.hpp"

#include <algorithm>
#include <numeric>

#include "reliability/design_point/tuning.hpp"
#include "reliability/importance/corner.hpp"

namespace pipebound::reliability {
namespace {

using random::lanes;

/// −ln of a region's probability, roughly.
double rank_of(const Region& region, const NearestPoint& planes) {
  return 0.5 * planes.squared_distance() + region.penalty;
}

}  // namespace

ReferenceSolution::ReferenceSolution(const std::vector<Region>& regions, const Margins& margins,
                                     Eigen::MatrixXd starts, double tolerance)
    : ReferenceSolution(regions, margins,
                        search_design_points(regions, margins, std::move(starts), tolerance)) {}

ReferenceSolution::ReferenceSolution(const std::vector<Region>& regions, const Margins& margins,
                                     const DesignOutcome& outcome) {
  keep(regions, outcome);
  const auto count = static_cast<int>(kept_.size());
  const Eigen::Index dimension = outcome.normals.rows();
  found_ = {outcome.found.points(Eigen::all, kept_), outcome.found.directions(Eigen::all, kept_),
            outcome.found.distances(kept_), outcome.found.evaluations + count};
  normals_.resize(dimension, Eigen::Index{most_conditions} * count);
  points_.assign((count + lanes - 1) / lanes, random::Block(dimension));
  for (Eigen::Index i = 0; i < count; ++i) {
    normals_.middleCols(most_conditions * i, most_conditions) =
        outcome.normals.middleCols(Eigen::Index{most_conditions} * kept_[i], most_conditions);
    for (int j = 0; j < dimension; ++j) points_[i / lanes][j][i % lanes] = found_.points(j, i);
  }
  for_margins(margins, [this](int i, const auto& values) { regions_[i].margins = values; });
}

void ReferenceSolution::keep(const std::vector<Region>& regions, const DesignOutcome& outcome) {
  const auto count = static_cast<int>(regions.size());
  const auto is_found = [&](int r) { return std::isfinite(outcome.found.distances[r]); };
  for (const Region& region : regions) groups_ = std::max(groups_, region.group + 1);
  std::vector<double> best(groups_, tuning::remotest_rank);
  std::vector<double> gaps(count);
  for (int r = 0; r < count; ++r) {
    const Tangents& tangents = outcome.tangents[r];
    gaps[r] = tangents.solved ? rank_of(regions[r], tangents.planes) : HUGE_VAL;
    if (is_found(r)) best[regions[r].group] = std::min(best[regions[r].group], gaps[r]);
  }
  for (int r = 0; r < count; ++r) {
    gaps[r] = outcome.tangents[r].barred ? 0 : gaps[r] - best[regions[r].group];
  }

  kept_.resize(count);
  std::iota(kept_.begin(), kept_.end(), 0);
  const auto place = [&](int r) {
    return regions[r].watched ? std::min(gaps[r], tuning::negligible_region) : gaps[r];
  };
  std::stable_sort(kept_.begin(), kept_.end(), [&](int a, int b) { return place(a) < place(b); });
  const auto close = static_cast<int>(std::count_if(
      kept_.begin(), kept_.end(), [&](int r) { return place(r) <= tuning::negligible_region; }));
  kept_.resize(std::min(count, (close + tuning::fewest_watched + lanes - 1) / lanes * lanes));
  std::sort(kept_.begin(), kept_.end());
  regions_.reserve(kept_.size());
  for (const int r : kept_) {
    const bool matters = is_found(r) && gaps[r] <= tuning::negligible_region;
    regions_.push_back({regions[r], outcome.tangents[r], gaps[r], matters});
  }
}

template <class Take>
void ReferenceSolution::for_margins(const Margins& margins, const Take& take) const {
  random::Block rows(most_conditions);
  for (std::size_t block = 0; block < points_.size(); ++block) {
    const std::size_t first = block * lanes;
    const auto which =
        std::span(kept_).subspan(first, std::min<std::size_t>(lanes, kept_.size() - first));
    margins(points_[block], which, rows);
    for (std::size_t lane = 0; lane < which.size(); ++lane) {
      NearestPoint::Vector values;
      for (int k = 0; k < most_conditions; ++k) values[k] = rows[k][lane];
      take(static_cast<int>(first + lane), values);
    }
  }
}

BindingPoints ReferenceSolution::binding_points() const {
  BindingPoints at_reference{found_.points, found_.distances, {}};
  at_reference.pulls.reserve(regions_.size());
  for (const Kept& region : regions_) at_reference.pulls.push_back(region.tangents.planes.pulls());
  return at_reference;
}

void ReferenceSolution::fit(Mixture& mixture, int component, const BindingPoints& corners,
                            Eigen::Index i) const {
  const Region& region = regions_[i].region;
  fit_to_corner(mixture, component,
                normals_.block(0, most_conditions * i, mixture.dimension(), region.conditions),
                corners.pulls[i], region.equality);
}

std::optional<BindingPoints> ReferenceSolution::moved(const Margins& margins) const {
  const auto count = static_cast<int>(kept_.size());
  BindingPoints result{found_.points, Eigen::VectorXd::Constant(count, HUGE_VAL),
                       std::vector<NearestPoint::Vector>(count)};
  std::vector<double> best(groups_, tuning::remotest_rank);
  std::vector<double> ranks(count, HUGE_VAL);
  bool holds = true;

  for_margins(margins, [&](int i, const NearestPoint::Vector& now) {
    const Kept& kept = regions_[i];
    const NearestPoint& before = kept.tangents.planes;
    NearestPoint::Vector shift{};
    double growth = 0;  // Of the rank, to first order.
    for (int k = 0; k < kept.region.conditions; ++k) {
      shift[k] = (now[k] - kept.margins[k]) * kept.tangents.scale[k];
      growth += before.multiplier[k] * shift[k];
      holds = holds && (kept.tangents.scale[k] != 0 || (now[k] > 0) == (kept.margins[k] > 0));
    }
    if (kept.tangents.solved) ranks[i] = rank_of(kept.region, before) + growth;
    if (!kept.matters || !holds) return;

    NearestPoint after = before;
    unsigned binding = kept.tangents.binding;
    for (int k = 0; k < after.conditions; ++k) after.offset[k] += shift[k];
    holds = after.solve(binding);
    for (int k = 0; k < after.conditions; ++k) {
      result.points.col(i) -= (after.multiplier[k] - before.multiplier[k]) *
                              normals_.col(Eigen::Index{most_conditions} * i + k);
    }
    result.distances[i] = std::sqrt(after.squared_distance());
    result.pulls[i] = after.pulls();
    ranks[i] = rank_of(kept.region, after);
    best[kept.region.group] = std::min(best[kept.region.group], ranks[i]);
  });

  for (int i = 0; holds && i < count; ++i) {
    const Kept& kept = regions_[i];
    const double gap = ranks[i] - best[kept.region.group];
    holds = kept.matters ? (result.points.col(i) - found_.points.col(i)).norm() <=
                               tuning::farthest_move * (1 + gap / tuning::gap_per_move)
                         : gap >= std::min(tuning::least_gap, kept.gap - tuning::gap_closing);
  }
  return holds ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace pipebound::reliability
