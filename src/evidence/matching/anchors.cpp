#include "evidence/matching/anchors.hpp"

#include <algorithm>
#include <optional>

#include "evidence/matching/densities.hpp"
#include "evidence/matching/tuning.hpp"

namespace pipebound::evidence::matching {
namespace {

/// The odds that two runs are on the same pipe from a weld of each onwards, against chance. The
/// odometers' scale is learnt on the way.
Anchor try_anchor(const WeldSequence& earlier, std::size_t i, const WeldSequence& later,
                  std::size_t j, double scale) {
  Anchor best{earlier.positions[i], later.positions[j], scale, 0};
  double variance = square(tuning::odometer_scale_sd * scale);
  double score = 0;
  std::size_t next_i = i + 1;
  std::size_t next_j = j + 1;
  for (int step = 0; step < tuning::anchor_welds && next_i < earlier.positions.size() &&
                     next_j < later.positions.size();
       ++step) {
    const double length = earlier.positions[next_i] - earlier.positions[i];
    const double error = later.positions[next_j] - later.positions[j] - scale * length;
    const double spread = square(tuning::weld_sd) +
                          square(length) * (variance + square(tuning::odometer_slip * scale));
    if (square(error) < square(tuning::anchor_gate) * spread) {
      score -= 0.5 * (square(error) / spread + std::log(2 * std::numbers::pi * spread)) +
               later.commonness[next_j];
      const double gain = variance * length / spread;
      scale += gain * error;
      variance *= 1 - gain * length;
      i = next_i++;
      j = next_j++;
    } else {
      score -= tuning::anchor_miss;
      ++(error < 0 ? next_j : next_i);
      if (step == 0) break;
    }
    if (score < tuning::hopeless_anchor) break;
    if (score > best.score) best = {best.earlier, best.later, scale, score};
  }
  return best;
}

/// The weld from `first` up to `end` that starts the rarest joint, which rules out most places at
/// once.
std::size_t most_distinctive(const WeldSequence& welds, std::size_t first, std::size_t end) {
  const auto after = welds.commonness.begin() + 1;
  return std::min_element(after + static_cast<std::ptrdiff_t>(first),
                          after + static_cast<std::ptrdiff_t>(end)) -
         after;
}

/// Tries one weld of the earlier run against those of the later from `first` up to `end`.
std::optional<Anchor> seek_anchor(const WeldSequence& earlier, std::size_t weld,
                                  const WeldSequence& later, std::size_t first, std::size_t end,
                                  double scale) {
  Anchor best;
  double second = 0;
  for (std::size_t j = first; j < end; ++j) {
    const Anchor trial = try_anchor(earlier, weld, later, j, scale);
    second = std::max(second, std::min(trial.score, best.score));
    if (trial.score > best.score) best = trial;
  }
  const double chance = std::log1p(static_cast<double>(end - first));
  const bool is_sure =
      best.score > chance + tuning::anchor_margin && best.score > second + tuning::anchor_lead;
  return is_sure ? std::optional(best) : std::nullopt;
}

/// The chain of greatest score in which each anchor agrees with the one before.
Anchors agreeing(const std::vector<Anchor>& found) {
  std::vector<double> scores(found.size());
  std::vector<std::size_t> before(found.size(), found.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other) {
      const double expected = found[k].scale * (found[k].earlier - found[other].earlier);
      const double apart = found[k].later - found[other].later;
      if (apart <= 0 ||
          std::abs(apart - expected) >
              tuning::greatest_drift * expected + tuning::longest_reroute ||
          scores[other] <= scores[k])
        continue;
      scores[k] = scores[other];
      before[k] = other;
    }
    scores[k] += found[k].score;
  }
  Anchors chain;
  std::vector<double> scales;
  for (std::size_t k = std::max_element(scores.begin(), scores.end()) - scores.begin();
       k < found.size(); k = before[k]) {
    chain.in_order.insert(chain.in_order.begin(), found[k]);
    chain.score += found[k].score;
    scales.push_back(found[k].scale);
  }
  if (!scales.empty()) chain.scale = median_of(scales);
  return chain;
}

}  // namespace

WeldSequence::WeldSequence(std::vector<double> in_order)
    : positions(std::move(in_order)), commonness(positions.size()) {
  std::vector<double> lengths;
  for (std::size_t i = 1; i < positions.size(); ++i) lengths.push_back(length(i));
  std::sort(lengths.begin(), lengths.end());
  for (std::size_t i = 1; i < positions.size(); ++i) {
    const double reach = tuning::weld_sd + tuning::like_lengths * length(i);
    const auto alike = std::upper_bound(lengths.begin(), lengths.end(), length(i) + reach) -
                       std::lower_bound(lengths.begin(), lengths.end(), length(i) - reach);
    // The joint itself says nothing of how common its length is, so it counts as spread widely.
    const double density = static_cast<double>(alike - 1) / (2 * reach) + 1 / (length(i) + 1);
    const double least = tuning::odd_joint_share / (lengths[lengths.size() / 2] + 1);
    commonness[i] = std::log(std::max(density / static_cast<double>(lengths.size()), least));
  }
}

double WeldSequence::usual_length() const {
  std::vector<double> lengths;
  for (std::size_t i = 1; i < positions.size(); ++i) lengths.push_back(length(i));
  return median_of(std::move(lengths));
}

std::size_t WeldSequence::first_from(double position) const {
  return std::lower_bound(positions.begin(), positions.end(), position) - positions.begin();
}

std::pair<double, double> Anchors::band(double earlier) const {
  const auto next =
      std::partition_point(in_order.begin(), in_order.end() - 1,
                           [&](const Anchor& anchor) { return anchor.earlier < earlier; });
  const Anchor& before = next == in_order.begin() ? *next : next[-1];
  const auto seen_from = [&](const Anchor& anchor) {
    return anchor.later + scale * (earlier - anchor.earlier);
  };
  const double nearest =
      std::min(std::abs(earlier - before.earlier), std::abs(earlier - next->earlier));
  const double reach = tuning::band + tuning::band_growth * scale * nearest;
  return {std::min(seen_from(before), seen_from(*next)) - reach,
          std::max(seen_from(before), seen_from(*next)) + reach};
}

Anchors find_anchors(const WeldSequence& earlier, const WeldSequence& later, double scale) {
  const std::size_t joints = earlier.positions.size() - 1;
  const std::size_t sections = std::min(joints, tuning::wide_anchors);
  std::vector<Anchor> found;
  for (std::size_t k = 0; k < sections; ++k) {
    const std::size_t weld =
        most_distinctive(earlier, k * joints / sections, (k + 1) * joints / sections);
    if (const auto anchor = seek_anchor(earlier, weld, later, 0, later.positions.size(), scale))
      found.push_back(*anchor);
  }
  Anchors anchors = agreeing(found);
  if (anchors.in_order.empty()) return anchors;

  found = anchors.in_order;
  for (std::size_t first = 0; first < joints; first += tuning::welds_per_anchor) {
    const std::size_t weld =
        most_distinctive(earlier, first, std::min(first + tuning::welds_per_anchor, joints));
    const auto [from, to] = anchors.band(earlier.positions[weld]);
    if (const auto anchor = seek_anchor(earlier, weld, later, later.first_from(from),
                                        later.first_from(to), anchors.scale))
      found.push_back(*anchor);
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Anchor& a, const Anchor& b) { return a.earlier < b.earlier; });
  anchors.in_order = std::move(found);
  return anchors;
}

}  // namespace pipebound::evidence::matching
