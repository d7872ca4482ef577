#include "evidence/matching/comparison.hpp"

namespace pipebound::evidence::matching {
namespace {

std::vector<Link> links_between(const std::vector<NamedPair>& named, std::size_t earlier,
                                std::size_t later) {
  std::vector<Link> links;
  for (const NamedPair& pair : named) {
    if (pair.earlier == earlier && pair.later == later) links.push_back(pair.link);
  }
  return links;
}

std::optional<RunPair> compare_pair(const std::vector<Survey>& surveys, std::size_t earlier,
                                    std::size_t later, const ComparisonOptions& options) {
  std::optional<Alignment> alignment =
      (options.by_weld_numbers ? align_by_positions : align_by_lengths)(surveys[earlier],
                                                                        surveys[later]);
  if (!alignment) return std::nullopt;
  RunPair pair{earlier, later, std::move(*alignment)};
  const std::vector<Link> pinned = links_between(options.pinned, earlier, later);
  ForbiddenPairs forbidden;
  for (const Link& link : links_between(options.forbidden, earlier, later))
    forbidden.emplace(link.earlier, link.later);
  pair.pairing =
      pair_anomalies(surveys[earlier], surveys[later], pair.alignment, pinned, forbidden);
  find_stretches(surveys[earlier], surveys[later], pinned.size(), pair);
  return pair;
}

template <class Items>
Tracks separate_tracks(std::span<const Survey> surveys, Items Survey::*items) {
  std::vector<std::size_t> counts;
  for (const Survey& survey : surveys) counts.push_back((survey.*items).size());
  return Tracks(counts);
}

/// Whether a link would bring a forbidden pair into one track, by way of other runs.
bool joins_forbidden(const Tracks& tracks, const RunPair& pair, const Link& link,
                     const std::vector<NamedPair>& forbidden) {
  const auto joined = std::minmax(
      {tracks.track_of(pair.earlier, link.earlier), tracks.track_of(pair.later, link.later)});
  return std::any_of(forbidden.begin(), forbidden.end(), [&](const NamedPair& apart) {
    return apart.later < tracks.runs() &&
           joined == std::minmax({tracks.track_of(apart.earlier, apart.link.earlier),
                                  tracks.track_of(apart.later, apart.link.later)});
  });
}

/// Of the first few runs. Pins come first, and then the links between runs that are nearest in
/// time.
History history_of(std::span<const Survey> surveys, const std::vector<RunPair>& pairs,
                   const ComparisonOptions& options) {
  History history{
      surveys, {surveys.begin(), surveys.end()}, separate_tracks(surveys, &Survey::anomalies)};
  for (const NamedPair& pin : options.pinned) {
    if (pin.later < surveys.size()) history.tracks.join(pin.earlier, pin.later, pin.link);
  }
  for (const RunPair& pair : pairs) {
    if (pair.later >= surveys.size()) continue;
    for (const Link& link : pair.pairing.links) {
      if (surveys.size() == 2 || !joins_forbidden(history.tracks, pair, link, options.forbidden))
        history.tracks.join(pair.earlier, pair.later, link);
    }
  }
  return history;
}

}  // namespace

Comparison compare_runs(const std::vector<Survey>& surveys, const ComparisonOptions& options) {
  std::vector<RunPair> pairs;
  Tracks welds = separate_tracks(surveys, &Survey::welds);
  for (std::size_t gap = 1; gap <= tuning::widest_run_gap; ++gap) {
    for (std::size_t later = gap; later < surveys.size(); ++later) {
      std::optional<RunPair> pair = compare_pair(surveys, later - gap, later, options);
      if (!pair && gap == 1) throw NotAligned(later);
      if (!pair) continue;
      for (const Link& link : pair->alignment.welds()) welds.join(pair->earlier, later, link);
      pairs.push_back(std::move(*pair));
    }
  }
  const History history = history_of(surveys, pairs, options);
  Comparison comparison{std::move(pairs), std::move(welds), history.tracks};
  for (std::size_t step = 0; step < history.last(); ++step)
    comparison.fates.emplace_back(history, comparison.pairs[step]);
  if (std::optional<LineRate> line = fit_line_rate(history, options.rate))
    comparison.growth =
        estimate_last_run(history, std::move(*line), options.rate, comparison.fates.back());
  if (surveys.size() > 2) {
    const History earlier =
        history_of(std::span(surveys).first(history.last()), comparison.pairs, options);
    comparison.back_test = back_test(earlier, history, options.rate, options.deep);
  }
  return comparison;
}

}  // namespace pipebound::evidence::matching
