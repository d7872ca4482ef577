#include "evidence/matching/candidates.hpp"

#include <tuple>
#include <utility>

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

/// Of the logarithms of the lengths.
Scatter length_scatter(const std::vector<Placed>& placed) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (const Placed& one : placed) {
    if (std::isnan(one.log_length)) continue;
    count += 1;
    sum += one.log_length;
    squares += square(one.log_length);
  }
  const double mean = sum / std::max(count, 1.0);
  return {mean,
          std::sqrt((squares - sum * mean + square(tuning::first_log_length_sd)) / (count + 1))};
}

/// The density of the later anomaly if it is the earlier one, for each metre and degree, times
/// what their lengths say.
double likeness(const Placed& earlier, const Placed& later, const Tolerances& tolerances,
                const Scatter& lengths) {
  const double apart = later.position - earlier.position;
  const double turn = nearest_turn(later.clock - earlier.clock);
  if (earlier.grows != later.grows || std::abs(turn) > tuning::gate * tolerances.clock.scale)
    return 0;
  const double scale = tolerances.position_scale(earlier, later);
  if (std::abs(apart) > tuning::gate * scale) return 0;
  const double stretch = later.log_length - earlier.log_length - tolerances.log_length.offset;
  return long_tailed_density(apart, scale) *
         (std::isnan(turn) ? 0.5 / tuning::crowd_angle
                           : long_tailed_density(turn, tolerances.clock.scale)) *
         (std::isnan(stretch)
              ? 1
              : long_tailed_density(stretch, tolerances.log_length.scale) /
                    long_tailed_density(later.log_length - lengths.offset, lengths.scale));
}

/// Belief propagation. Each anomaly tells each of its candidates how free it is of the others.
void weigh_rivals(const Placement& placement, std::vector<Candidate>& candidates) {
  std::vector<double> later_is_free(candidates.size(), 1);
  std::vector<double> claims(candidates.size());
  std::vector<double> of_earlier;
  std::vector<double> of_later;
  for (int pass = 0; pass < tuning::belief_passes; ++pass) {
    of_earlier.assign(placement.earlier.size(), 1);
    of_later.assign(placement.later.size(), 1);
    for (std::size_t k = 0; k < candidates.size(); ++k)
      of_earlier[candidates[k].earlier] += candidates[k].odds * later_is_free[k];
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      const Candidate& pair = candidates[k];
      of_later[pair.later] += claims[k] =
          pair.odds / (of_earlier[pair.earlier] - pair.odds * later_is_free[k]);
    }
    for (std::size_t k = 0; k < candidates.size(); ++k)
      later_is_free[k] = 1 / (of_later[candidates[k].later] - claims[k]);
  }
  for (std::size_t k = 0; k < candidates.size(); ++k)
    candidates[k].probability = claims[k] / of_later[candidates[k].later];
}

}  // namespace

std::vector<double> crowding_of(const std::vector<Placed>& later) {
  std::vector<double> crowding;
  crowding.reserve(later.size());
  for (const Placed& one : later) {
    const auto [first, end] = within(later, one.position, tuning::crowd_reach);
    double others = tuning::least_crowd - 1;
    for (std::size_t i = first; i < end; ++i)
      others += later[i].grows == one.grows &&
                        !(std::abs(nearest_turn(later[i].clock - one.clock)) > tuning::crowd_angle)
                    ? 1
                    : 0;
    const bool is_cut_short = std::cmp_greater_equal(end - first, 2 * tuning::most_neighbours);
    const double length =
        is_cut_short ? later[end - 1].position - later[first].position + tuning::least_position_sd
                     : 2 * tuning::crowd_reach;
    crowding.push_back(std::max(others, tuning::least_crowd) / (length * 2 * tuning::crowd_angle));
  }
  return crowding;
}

std::vector<Candidate> find_candidates(const Placement& placement,
                                       const std::vector<double>& crowding,
                                       const Tolerances& tolerances,
                                       const ForbiddenPairs& forbidden) {
  const Scatter lengths = length_scatter(placement.later);
  const auto [seen_again, seen_before] = tolerances.matched_share;
  const double prior = seen_again / ((1 - seen_again) * (1 - seen_before));
  std::vector<Candidate> candidates;
  for (std::size_t j = 0; j < placement.later.size(); ++j) {
    const Placed& later = placement.later[j];
    const std::ptrdiff_t own = std::ssize(candidates);
    const auto [first, end] = within(placement.earlier, later.position,
                                     tuning::gate * tolerances.position.scale + later.length());
    for (std::size_t i = first; i < end; ++i) {
      const double density = likeness(placement.earlier[i], later, tolerances, lengths);
      if (density > 0 && !forbidden.contains({placement.earlier[i].index, later.index}))
        candidates.push_back({i, j, prior * density / crowding[j]});
    }
    std::sort(candidates.begin() + own, candidates.end(),
              [](const Candidate& a, const Candidate& b) {
                return std::tie(b.odds, a.earlier) < std::tie(a.odds, b.earlier);
              });
    candidates.resize(std::min(candidates.size(), own + tuning::most_candidates));
  }
  weigh_rivals(placement, candidates);
  return candidates;
}

// Belief propagation is too sure where two pairs could swap partners, so those odds are added.
std::vector<Candidate> likely_pairs(const Placement& placement,
                                    const std::vector<Candidate>& candidates) {
  std::vector<const Candidate*> chosen(placement.earlier.size());
  for (const Candidate& pair : candidates) {
    const Candidate*& best = chosen[pair.earlier];
    if (pair.probability > (best != nullptr ? best->probability : 0.5)) best = &pair;
  }
  const auto candidates_of = [&](std::size_t later) {
    return std::equal_range(
        candidates.begin(), candidates.end(), Candidate{0, later},
        [](const Candidate& a, const Candidate& b) { return a.later < b.later; });
  };
  std::vector<Candidate> pairs;
  for (const Candidate& pair : candidates) {
    if (chosen[pair.earlier] != &pair) continue;
    double swaps = 0;
    for (auto [rival, end] = candidates_of(pair.later); rival != end; ++rival) {
      const Candidate* other = chosen[rival->earlier];
      if (other == nullptr || other == &pair) continue;
      for (auto [back, last] = candidates_of(other->later); back != last; ++back) {
        if (back->earlier == pair.earlier)
          swaps += rival->odds * back->odds / (pair.odds * other->odds);
      }
    }
    pairs.emplace_back(pair).probability =
        std::min(pair.probability, std::max(1 / (1 + swaps), 0.5));
  }
  return pairs;
}

}  // namespace pipebound::evidence::matching
