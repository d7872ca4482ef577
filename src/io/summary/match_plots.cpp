#include "io/match_files.hpp"

namespace pipebound::io {
namespace {

using nlohmann::ordered_json;

/// More would hide one another in a plot.
constexpr std::size_t most_points_plotted = 2000;

std::size_t plot_stride(std::size_t points) { return 1 + points / most_points_plotted; }

double to_three_places(double value) { return std::round(value * 1000) / 1000; }

/// How much further the later odometer has run than the earlier, since the first shared weld.
ordered_json drift_plot(const matching::Survey& earlier, const matching::Survey& later,
                        const matching::Alignment& alignment) {
  const std::vector<matching::Link>& welds = alignment.welds();
  const double earlier_start = earlier.welds[welds.front().earlier].position;
  const double later_start = later.welds[welds.front().later].position;
  std::vector<double> distances;
  std::vector<double> drifts;
  for (std::size_t k = 0; k < welds.size(); k += plot_stride(welds.size())) {
    const double position = later.welds[welds[k].later].position;
    distances.push_back(to_three_places(position));
    drifts.push_back(
        to_three_places(position - later_start -
                        std::abs(earlier.welds[welds[k].earlier].position - earlier_start)));
  }
  return {{"distance", distances}, {"drift", drifts}};
}

ordered_json depths_plot(const matching::Survey& earlier, const matching::Survey& later,
                         const std::vector<matching::Link>& links) {
  std::array<std::vector<double>, 2> corrosion;
  std::array<std::vector<double>, 2> manufacturing;
  for (std::size_t k = 0; k < links.size(); k += plot_stride(links.size())) {
    const matching::Anomaly& now = later.anomalies[links[k].later];
    auto& depths = now.grows ? corrosion : manufacturing;
    depths[0].push_back(to_three_places(earlier.anomalies[links[k].earlier].depth));
    depths[1].push_back(to_three_places(now.depth));
  }
  return {{"corrosion", corrosion}, {"manufacturing", manufacturing}};
}

/// The joint of the later run that has the most pairs, with the earlier run moved onto it.
ordered_json joint_plot(const matching::Survey& earlier, const matching::Survey& later,
                        const matching::RunPair& pair) {
  std::vector<std::size_t> counts(later.welds.size() + 1);
  for (const matching::Link& link : pair.pairing.links)
    ++counts[later.joint_at(later.anomalies[link.later].position)];
  const std::size_t joint = std::max_element(counts.begin() + 1, counts.end()) - counts.begin();
  const double start = later.welds[joint - 1].position;
  const matching::Tolerances& tolerances = pair.pairing.tolerances;

  const auto place = [&](double position, double clock) {
    const double hours = (std::isnan(clock) ? 0 : clock) / 30;
    return std::array{to_three_places(position - start),
                      to_three_places(hours - 12 * std::floor(hours / 12))};
  };
  const auto of_earlier = [&](const matching::Anomaly& one) {
    return place(pair.alignment.on_later(one.position),
                 (tolerances.clock_is_mirrored ? -one.clock : one.clock) + tolerances.clock.offset);
  };
  std::array<std::vector<std::array<double, 2>>, 2> places;
  for (const matching::Anomaly& one : earlier.anomalies) {
    if (later.joint_at(pair.alignment.on_later(one.position)) == joint &&
        places[0].size() < most_points_plotted)
      places[0].push_back(of_earlier(one));
  }
  for (const matching::Anomaly& one : later.anomalies) {
    if (later.joint_at(one.position) == joint && places[1].size() < most_points_plotted)
      places[1].push_back(place(one.position, one.clock));
  }
  std::vector<std::array<std::array<double, 2>, 2>> links;
  for (const matching::Link& link : pair.pairing.links) {
    const matching::Anomaly& now = later.anomalies[link.later];
    if (later.joint_at(now.position) == joint && links.size() < most_points_plotted)
      links.push_back(
          {of_earlier(earlier.anomalies[link.earlier]), place(now.position, now.clock)});
  }
  return {{"distance", start}, {"earlier", places[0]}, {"later", places[1]}, {"links", links}};
}

}  // namespace

ordered_json match_plots(const MatchDeck& deck, const matching::RunPair& pair) {
  const matching::Survey& earlier = deck.surveys[pair.earlier];
  const matching::Survey& later = deck.surveys[pair.later];
  return {{"odometer", drift_plot(earlier, later, pair.alignment)},
          {"depths", depths_plot(earlier, later, pair.pairing.links)},
          {"joint", joint_plot(earlier, later, pair)}};
}

}  // namespace pipebound::io
