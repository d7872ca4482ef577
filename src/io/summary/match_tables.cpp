#include <fmt/core.h>

#include <unordered_map>

#include "io/listing/survey.hpp"
#include "io/match_files.hpp"

namespace pipebound::io {
namespace {

using matching::Comparison;
using matching::Survey;
using matching::Tracks;

/// Drops the digits that a change of units leaves, and those that no estimate has.
ResultCell to_six_places(std::optional<double> value) {
  return value ? ResultCell(std::round(*value * 1e6) / 1e6) : ResultCell();
}

/// Each of the `stems` for each run, numbered as in the deck.
std::vector<std::string> columns_by_run(const Names& stems, std::size_t runs) {
  std::vector<std::string> columns;
  for (const std::string_view stem : stems.list()) {
    for (std::size_t run = 1; run <= runs; ++run)
      columns.push_back(fmt::format("{}_{}", stem, run));
  }
  return columns;
}

/// Those of the last run's items in their order, and then those that end in each run before.
template <class Items>
std::vector<std::size_t> tracks_in_order(const MatchDeck& deck, const Tracks& tracks,
                                         Items Survey::*items) {
  std::vector<std::size_t> order;
  for (std::size_t run = tracks.runs(); run-- > 0;) {
    for (int item = 0; item < std::ssize(deck.surveys[run].*items); ++item) {
      const std::size_t track = tracks.track_of(run, item);
      if (tracks.run_after(track, run) == matching::none) order.push_back(track);
    }
  }
  return order;
}

ResultTable welds_table(const MatchDeck& deck, const Tracks& welds) {
  const std::size_t runs = welds.runs();
  ResultTable table{"welds", columns_by_run({"row", "distance"}, runs)};
  for (const std::size_t track : tracks_in_order(deck, welds, &Survey::welds)) {
    std::vector<ResultCell> cells(table.columns.size());
    bool is_listed = false;
    for (std::size_t k = 0; k < runs; ++k) {
      const std::size_t run = deck.in_deck_order[k];
      if (welds.item(track, run) == matching::none) continue;
      const matching::Weld& weld = deck.surveys[run].welds[welds.item(track, run)];
      if (weld.row != 0) cells[k] = weld.row;
      cells[runs + k] = to_six_places(weld.position);
      is_listed = is_listed || weld.row != 0;
    }
    if (is_listed) table.add_row(std::move(cells));
  }
  return table;
}

std::string name_of(matching::Fate fate) {
  return std::string(matching::fate_names.at(static_cast<std::size_t>(fate)));
}

/// What became of a track between the run before and this one: its fate, the probability of its
/// link, and the row of the cluster that it is a pit of.
class TrackStep {
 public:
  TrackStep(const MatchDeck& deck, const Comparison& comparison, std::size_t run)
      : tracks_(comparison.anomalies), fates_(comparison.fates[run - 1]), run_(run) {
    for (const matching::Link& link : comparison.pairs[run - 1].pairing.other_pits) {
      clusters_[tracks_.track_of(run - 1, link.earlier)] = {
          deck.surveys[run].anomalies[link.later].row, link.probability};
      clusters_[tracks_.track_of(run, link.later)] = {
          deck.surveys[run - 1].anomalies[link.earlier].row, link.probability};
    }
  }

  [[nodiscard]] std::array<ResultCell, 3> cells(std::size_t track) const {
    const int before = tracks_.item(track, run_ - 1);
    const int now = tracks_.item(track, run_);
    if (before == matching::none && now == matching::none) return {};
    const matching::Fate fate =
        now != matching::none ? fates_.of_later[now] : fates_.of_earlier[before];
    if (fate == matching::Fate::in_cluster)
      return {name_of(fate), to_six_places(clusters_.at(track).second), clusters_.at(track).first};
    if (now == matching::none || tracks_.run_before(track, run_) == matching::none)
      return {name_of(fate)};
    return {name_of(fate), to_six_places(tracks_.probability(run_, now))};
  }

 private:
  const Tracks& tracks_;
  const matching::Fates& fates_;
  std::size_t run_;
  std::unordered_map<std::size_t, std::pair<std::size_t, double>> clusters_;
};

ResultTable matches_table(const MatchDeck& deck, const Comparison& comparison) {
  const Tracks& tracks = comparison.anomalies;
  const std::size_t runs = tracks.runs();
  ResultTable table{"matches", columns_by_run({"row", "depth"}, runs)};
  std::vector<TrackStep> steps;
  for (std::size_t k = 0; k < runs; ++k) {
    if (deck.in_deck_order[k] == 0) continue;
    steps.emplace_back(deck, comparison, deck.in_deck_order[k]);
    for (const char* stem : {"fate", "probability", "cluster_row"})
      table.columns.push_back(fmt::format("{}_{}", stem, k + 1));
  }
  for (const std::size_t track : tracks_in_order(deck, tracks, &Survey::anomalies)) {
    std::vector<ResultCell> cells(2 * runs);
    cells.reserve(table.columns.size());
    bool grows = false;
    for (std::size_t k = 0; k < runs; ++k) {
      const std::size_t run = deck.in_deck_order[k];
      if (tracks.item(track, run) == matching::none) continue;
      const matching::Anomaly& anomaly = deck.surveys[run].anomalies[tracks.item(track, run)];
      cells[k] = anomaly.row;
      cells[runs + k] = to_six_places(anomaly.depth);
      grows = anomaly.grows;
    }
    for (const TrackStep& step : steps) {
      for (ResultCell& cell : step.cells(track)) cells.push_back(std::move(cell));
    }
    if (grows) table.add_row(std::move(cells));
  }
  return table;
}

/// The columns of the last listing that are passed on, where it has them.
std::vector<std::pair<const char*, std::optional<double> pipe::Feature::*>> passed_on(
    const Tally& tally) {
  using pipe::Feature;
  decltype(passed_on(tally)) columns{
      {"distance_m", &Feature::distance},
      {"clock_deg", &Feature::clock},
      {"length_mm", &Feature::length},
      {"width_mm", &Feature::width},
      {"diameter_mm", &Feature::diameter},
      {"yield_strength_MPa", &Feature::yield_strength},
      {"tensile_strength_MPa", &Feature::tensile_strength},
      {"pressure_MPa", &Feature::pressure},
      {"effective_area_failure_pressure_MPa", &Feature::effective_area_pressure}};
  std::erase_if(columns, [&](const auto& column) {
    return std::none_of(tally.features.begin(), tally.features.end(), [&](const Feature& feature) {
      return (feature.*column.second).has_value();
    });
  });
  return columns;
}

ResultTable defects_table(const MatchDeck& deck, const Comparison& comparison) {
  // A lognormal rate cannot have a mean of 0, which rounding could give.
  constexpr double least_rate = 1e-6;
  const Survey& survey = deck.surveys.back();
  const Tally& tally = deck.tallies.back();
  const auto listed = passed_on(tally);
  ResultTable table{
      "defects",
      {"row", "event", "joint", "weld_offset_m", "wall_mm", "depth_percent", "fitted_depth_mm",
       "fitted_depth_sd_mm", "depth_rate", "depth_rate_sd", "fate"}};
  for (const auto& [name, member] : listed) table.columns.emplace_back(name);
  if (!tally.ids.empty()) table.columns.emplace_back("id");

  const std::vector<int> by_row = anomalies_by_row(survey);
  for (std::size_t i = 0; i < tally.features.size(); ++i) {
    const pipe::Feature& feature = tally.features[i];
    const int place = by_row[feature.row];
    const matching::Anomaly& anomaly = survey.anomalies[place];
    const auto& [depth, rate] = comparison.growth->defects[place];
    const std::size_t joint = survey.joint_at(anomaly.position);
    const double wall = deck.wall_at(feature).value();
    std::vector<ResultCell> cells;
    cells.reserve(table.columns.size());
    cells = {feature.row,
             tally.fate_of(feature.row).outside_codes ? "metal loss with a crack, gouge or dent"
                                                      : "metal loss",
             tally.joints.empty() ? ResultCell(joint) : ResultCell(tally.joints[i]),
             joint == 0 ? ResultCell()
                        : to_six_places(anomaly.position - survey.welds[joint - 1].position),
             to_six_places(wall),
             to_six_places(anomaly.depth),
             to_six_places(std::max(depth.mean, 0.0) * wall / 100),
             to_six_places(std::sqrt(depth.variance) * wall / 100),
             to_six_places(std::max(rate.mean * wall / 100, least_rate)),
             to_six_places(std::sqrt(rate.variance) * wall / 100),
             name_of(comparison.fates.back().of_later[place])};
    for (const auto& [name, member] : listed) cells.push_back(to_six_places(feature.*member));
    if (!tally.ids.empty()) cells.emplace_back(tally.ids[i]);
    table.add_row(std::move(cells));
  }
  return table;
}

ResultTable joints_table(const Survey& survey, const matching::LastRun& growth) {
  ResultTable table{"joints",
                    {"weld_row", "distance", "pairs", "rate", "rate_sd", "evidence", "fast"}};
  for (const matching::JointGrowth& joint : growth.joints) {
    const matching::Weld* weld = joint.joint > 0 ? &survey.welds[joint.joint - 1] : nullptr;
    table.add_row({weld != nullptr && weld->row != 0 ? ResultCell(weld->row) : ResultCell(),
                   weld != nullptr ? to_six_places(weld->position) : ResultCell(), joint.pairs,
                   to_six_places(joint.rate.mean), to_six_places(std::sqrt(joint.rate.variance)),
                   joint.evidence, joint.is_fast});
  }
  return table;
}

}  // namespace

std::vector<ResultTable> match_tables(const MatchDeck& deck, const Comparison& comparison) {
  std::vector<ResultTable> tables;
  tables.push_back(welds_table(deck, comparison.welds));
  tables.push_back(matches_table(deck, comparison));
  if (comparison.growth && deck.wall) tables.push_back(defects_table(deck, comparison));
  if (comparison.growth) tables.push_back(joints_table(deck.surveys.back(), *comparison.growth));
  return tables;
}

}  // namespace pipebound::io
