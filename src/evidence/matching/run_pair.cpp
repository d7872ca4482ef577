#include "evidence/matching/run_pair.hpp"

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

/// Of a survey's corrosion within the overlap, in order.
template <class OnLater>
std::vector<double> corrosion_positions(const Survey& survey, const Alignment& alignment,
                                        const OnLater& on_later) {
  std::vector<double> positions;
  for (const Anomaly& anomaly : survey.anomalies) {
    const double position = on_later(anomaly.position);
    if (anomaly.grows && alignment.overlap().holds(position)) positions.push_back(position);
  }
  std::sort(positions.begin(), positions.end());
  return positions;
}

double count_within(const std::vector<double>& positions, const Span& span) {
  return static_cast<double>(std::upper_bound(positions.begin(), positions.end(), span.to) -
                             std::lower_bound(positions.begin(), positions.end(), span.from));
}

/// Between two aligned welds, each run has welds of its own, or the later has a short piece cut
/// in. One weld alone was more likely missed.
std::vector<Span> changed_pipe(const Survey& earlier, const Survey& later,
                               const Alignment& alignment) {
  std::vector<Span> changed;
  if (!earlier.lists_every_weld || !later.lists_every_weld) return changed;
  const std::vector<Link>& welds = alignment.welds();
  const auto position = [&](int weld) { return later.welds[weld].position; };
  const double usual = (position(welds.back().later) - position(welds.front().later)) /
                       (welds.back().later - welds.front().later);
  for (std::size_t k = 1; k < welds.size(); ++k) {
    const int first = welds[k - 1].later;
    const int last = welds[k].later;
    const bool has_lost_welds = std::abs(welds[k].earlier - welds[k - 1].earlier) > 1;
    const double before = std::abs(earlier.welds[welds[k].earlier].position -
                                   earlier.welds[welds[k - 1].earlier].position);
    const double gained = position(last) - position(first) - alignment.scale() * before;
    if ((has_lost_welds && last - first > 1) ||
        ((has_lost_welds || last - first > 1) && std::abs(gained) > tuning::pup_share * usual)) {
      changed.push_back({position(first), position(last)});
    } else if (last - first > 2 && position(last - 1) - position(first + 1) <
                                       tuning::pup_share * usual * (last - first - 2)) {
      changed.push_back({position(first + 1), position(last - 1)});
    }
  }
  return changed;
}

void add_blind_stretches(std::vector<double> own, const std::vector<double>& others,
                         const Survey& later, bool of_earlier, RunPair& pair) {
  const double own_per_other = std::min(
      static_cast<double>(own.size()) / std::max(static_cast<double>(others.size()), 1.0), 1.0);
  own.insert(own.begin(), -HUGE_VAL);
  own.push_back(HUGE_VAL);
  for (std::size_t k = 1; k < own.size(); ++k) {
    const auto first =
        std::upper_bound(others.begin(), others.end(), own[k - 1] + tuning::crowd_reach);
    const auto end = std::lower_bound(first, others.end(), own[k] - tuning::crowd_reach);
    if (static_cast<double>(end - first) < tuning::blind_features) continue;
    std::set<std::size_t> joints;
    double features = 0;
    for (auto other = first; other != end; ++other) {
      if (any_holds(pair.replaced, *other) || any_holds(later.sleeves, *other)) continue;
      joints.insert(later.joint_at(*other));
      features += 1;
    }
    if (own_per_other * features >= tuning::blind_features && joints.size() >= tuning::blind_joints)
      pair.blind.push_back({{*first, end[-1]}, of_earlier, static_cast<std::size_t>(features)});
  }
}

}  // namespace

bool RunPair::is_comparable(double position) const {
  return alignment.overlap().holds(position) && !any_holds(replaced, position) &&
         std::none_of(blind.begin(), blind.end(),
                      [&](const BlindStretch& stretch) { return stretch.span.holds(position); });
}

void find_stretches(const Survey& earlier, const Survey& later, std::size_t pinned_links,
                    RunPair& pair) {
  const std::vector<double> before = corrosion_positions(
      earlier, pair.alignment, [&](double x) { return pair.alignment.on_later(x); });
  const std::vector<double> after =
      corrosion_positions(later, pair.alignment, [](double x) { return x; });
  std::vector<double> matched;
  for (const Link& link : pair.pairing.links)
    matched.push_back(later.anomalies[link.later].position);
  std::sort(matched.begin(), matched.end());

  pair.replaced = changed_pipe(earlier, later, pair.alignment);
  std::erase_if(pair.replaced, [&](const Span& span) {
    return count_within(matched, span) >
           tuning::kept_match_share * std::max(count_within(before, span), 1.0);
  });
  const auto is_replaced = [&](const Link& link) {
    return any_holds(pair.replaced, later.anomalies[link.later].position);
  };
  std::vector<Link>& links = pair.pairing.links;
  links.erase(std::remove_if(links.begin() + static_cast<std::ptrdiff_t>(pinned_links), links.end(),
                             is_replaced),
              links.end());
  std::erase_if(pair.pairing.other_pits, is_replaced);

  add_blind_stretches(before, after, later, true, pair);
  add_blind_stretches(after, before, later, false, pair);
}

}  // namespace pipebound::evidence::matching
