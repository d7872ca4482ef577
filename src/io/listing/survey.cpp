#include "io/listing/survey.hpp"

#include <fmt/core.h>

#include <numbers>

namespace pipebound::io {
namespace {

using evidence::matching::Anomaly;
using evidence::matching::Survey;
using evidence::matching::Weld;

/// In metres. Two rows this close are one weld, as a change of wall and its girth weld are.
constexpr double same_weld_row = 0.02;
/// A weld that is worked out from several features' offsets scatters by more.
constexpr double same_implied_weld = 0.15;
/// For a joint whose length the listing does not give.
constexpr double usual_joint_length = 12;

[[noreturn]] void refuse_listing(const Tally& tally, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", tally.source, cause));
}

std::optional<double> weld_offset_of(const Tally& tally, std::size_t feature) {
  return tally.in_joints.empty() ? std::nullopt : tally.in_joints[feature].weld_offset;
}

Anomaly anomaly_of(const pipe::Feature& feature, double position, double share_of_wall,
                   bool grows) {
  const double girth = std::numbers::pi * feature.diameter.value_or(NAN);
  return {feature.row,
          position,
          100 * share_of_wall,
          feature.clock.value_or(NAN),
          feature.length.value_or(NAN),
          360 * feature.width.value_or(NAN) / girth,
          grows};
}

/// Puts them in order, and keeps one of those that lie together: the first that has a row.
std::vector<Weld> distinct_welds(std::vector<Weld> welds, double reach) {
  std::stable_sort(welds.begin(), welds.end(),
                   [](const Weld& a, const Weld& b) { return a.position < b.position; });
  std::vector<Weld> distinct;
  for (const Weld& weld : welds) {
    if (distinct.empty() || weld.position > distinct.back().position + reach) {
      distinct.push_back(weld);
    } else if (weld.row != 0 && (distinct.back().row == 0 || weld.row < distinct.back().row)) {
      distinct.back() = weld;
    }
  }
  return distinct;
}

/// The ends of the joints that have a feature. `anomalies` start with the features, in their order.
std::vector<Weld> implied_welds(const Tally& tally, const std::vector<Anomaly>& anomalies,
                                const std::optional<JointStarts>& starts) {
  std::vector<Weld> welds;
  for (std::size_t i = 0; i < tally.in_joints.size(); ++i) {
    const auto& [offset, joint_length] = tally.in_joints[i];
    if (!offset) continue;
    const double start = starts ? starts->of(tally.joints[i]) : anomalies[i].position - *offset;
    welds.push_back({start, anomalies[i].row});
    if (!starts && joint_length > same_implied_weld) welds.push_back({start + *joint_length});
  }
  return distinct_welds(std::move(welds), same_implied_weld);
}

void add_manufacturing_anomalies(const Tally& tally, std::optional<double> wall, Survey& survey) {
  for (const pipe::Feature& feature : tally.set_aside) {
    const double share =
        feature.relative_depth.value_or(feature.depth.value_or(NAN) / wall.value_or(NAN));
    const Tally::Row& fate = tally.fate_of(feature.row);
    if (fate.left_out_as == manufacturing_anomaly && feature.distance && share <= 1 &&
        !fate.depth_is_class)
      survey.anomalies.push_back(anomaly_of(feature, *feature.distance, share, false));
  }
}

}  // namespace

bool has_distances(const Tally& tally) {
  return std::any_of(tally.features.begin(), tally.features.end(),
                     [](const pipe::Feature& feature) { return feature.distance.has_value(); });
}

JointStarts::JointStarts(const std::vector<Tally>& tallies) {
  // A shorter number comes first, so that 9 is before 10.
  std::map<std::pair<std::size_t, std::string>, double> lengths;
  for (const Tally& tally : tallies) {
    for (std::size_t i = 0; i < tally.features.size(); ++i) {
      const auto offset = weld_offset_of(tally, i);
      if (!offset || tally.joints.empty() || tally.joints[i].empty()) {
        refuse_listing(
            tally, fmt::format("row {} lacks a joint number or a weld offset. Where one run has no "
                               "distances, every run needs both; name them with columns.joint and "
                               "columns.weld_offset",
                               tally.features[i].row));
      }
      double& length = lengths[{tally.joints[i].size(), tally.joints[i]}];
      length = std::max({length, *offset + same_implied_weld,
                         tally.in_joints[i].joint_length.value_or(usual_joint_length)});
    }
  }
  double start = 0;
  for (const auto& [joint, length] : lengths) {
    starts_[joint.second] = start;
    start += length;
  }
}

void fill_survey(const Tally& tally, std::optional<double> wall,
                 const std::optional<JointStarts>& starts, Survey& survey) {
  for (std::size_t i = 0; i < tally.features.size(); ++i) {
    const pipe::Feature& feature = tally.features[i];
    if (!starts && !feature.distance)
      refuse_listing(tally,
                     fmt::format("row {} has no distance, so it cannot be matched", feature.row));
    const double position =
        starts ? starts->of(tally.joints[i]) + weld_offset_of(tally, i).value() : *feature.distance;
    survey.anomalies.push_back(anomaly_of(feature, position, feature.relative_depth.value(), true));
  }
  if (!starts) {
    for (const Tally::Weld& weld : tally.welds) survey.welds.push_back({weld.distance, weld.row});
    survey.welds = distinct_welds(std::move(survey.welds), same_weld_row);
    for (const auto& [from, to] : tally.sleeves) survey.sleeves.push_back({from, to});
    add_manufacturing_anomalies(tally, wall, survey);
  }
  // A few rows of welds beside the offsets are landmarks, and not the whole sequence.
  std::vector<Weld> implied = implied_welds(tally, survey.anomalies, starts);
  if (implied.size() > 2 * survey.welds.size()) {
    survey.welds = std::move(implied);
    survey.lists_every_weld = false;
  }
  if (survey.welds.size() < 2) {
    refuse_listing(tally,
                   "runs are aligned by their girth welds, and this listing shows fewer than two. "
                   "Name the event "
                   "of a weld with events.weld, or the distance from the upstream weld with "
                   "columns.weld_offset. "
                   "`pipebound growth` needs no welds");
  }
  std::sort(survey.anomalies.begin(), survey.anomalies.end(),
            [](const Anomaly& a, const Anomaly& b) {
              return std::tie(a.position, a.row) < std::tie(b.position, b.row);
            });
}

std::vector<int> anomalies_by_row(const Survey& survey) {
  std::vector<int> places;
  for (int i = 0; i < std::ssize(survey.anomalies); ++i) {
    const std::size_t row = survey.anomalies[i].row;
    places.resize(std::max(places.size(), row + 1), evidence::matching::none);
    places[row] = i;
  }
  return places;
}

}  // namespace pipebound::io
