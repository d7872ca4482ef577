#include "io/listing/enclosures.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "io/listing/words/cell_forms.hpp"
#include "io/listing/words/vocabulary.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using pipe::Feature;

/// In metres. Distances are listed to a centimetre or better.
constexpr double distance_rounding = 0.01;
/// Rows tried for one cluster, or clusters for one row, so that no listing takes quadratic time.
constexpr std::size_t most_tried = 2000;

bool names_a_cluster(std::string_view label) {
  return !says_nothing(label) && !vocabulary().no_cluster.include(words_of(label));
}

double listed_depth(const Feature& feature) {
  return feature.relative_depth.value_or(feature.depth.value_or(0));
}

double end_of(const Feature& feature) {
  return feature.distance.value_or(0) + feature.length.value_or(0) / 1000;
}

bool fits_in_cluster(const Feature& feature, const Feature& cluster) {
  if (feature.length > cluster.length || listed_depth(feature) > listed_depth(cluster))
    return false;
  if (feature.distance && cluster.distance &&
      (*feature.distance < *cluster.distance - distance_rounding ||
       *feature.distance > end_of(cluster) + distance_rounding)) {
    return false;
  }
  if (!feature.clock || !cluster.clock) return true;
  constexpr double reach_without_size = 30;
  const double reach = cluster.width && cluster.diameter
                           ? *cluster.width / *cluster.diameter * 360 / std::numbers::pi
                           : reach_without_size;
  return std::abs(std::remainder(*feature.clock - *cluster.clock, 360)) <= reach;
}

/// Members that a cluster column or their own event declares. Numbers may start again in each
/// joint, so a label can stand for many clusters.
void mark_declared_members(const std::vector<Feature>& features,
                           const std::vector<FeatureRole>& roles, std::vector<Membership>& found) {
  // By label, and then by where they start. All of them stand under the empty label too.
  std::map<std::string_view, std::multimap<double, std::size_t>> clusters;
  for (std::size_t i = 0; i < roles.size(); ++i) {
    if (roles[i].kind != EventKind::cluster) continue;
    const std::string_view label =
        names_a_cluster(roles[i].cluster) ? roles[i].cluster : roles[i].id;
    if (!label.empty()) clusters[label].emplace(features[i].distance.value_or(0), i);
    clusters[""].emplace(features[i].distance.value_or(0), i);
  }
  for (std::size_t i = 0; i < roles.size(); ++i) {
    const bool has_label = names_a_cluster(roles[i].cluster);
    const auto named = clusters.find(has_label ? roles[i].cluster : "");
    if (roles[i].kind == EventKind::cluster || named == clusters.end()) continue;
    if (!has_label && roles[i].kind != EventKind::cluster_member) continue;
    found[i] = Membership::misfit;
    auto next =
        named->second.upper_bound(features[i].distance.value_or(HUGE_VAL) + distance_rounding);
    for (std::size_t tried = 0; next != named->second.begin() && tried < most_tried; ++tried) {
      const std::size_t cluster = (--next)->second;
      const bool is_placed = features[i].distance && features[cluster].distance;
      const bool shares_joint = is_placed || roles[i].joint == roles[cluster].joint;
      if (!shares_joint || !fits_in_cluster(features[i], features[cluster])) continue;
      found[i] = Membership::member;
      break;
    }
  }
}

/// A cluster is as deep as its deepest member and has at least two. Where the rows inside its box
/// bear that out, they are its members; a stray row inside it is a defect of its own.
void mark_enclosed_members(const std::vector<Feature>& features,
                           const std::vector<FeatureRole>& roles, std::vector<Membership>& found) {
  std::vector<std::pair<double, std::size_t>> singles;
  for (std::size_t i = 0; i < features.size(); ++i) {
    if (roles[i].kind != EventKind::cluster && features[i].distance) {
      singles.emplace_back(*features[i].distance, i);
    }
  }
  std::sort(singles.begin(), singles.end());

  constexpr double rounding = 0.002;  // Tighter than for rows that the listing calls members.
  for (std::size_t i = 0; i < features.size(); ++i) {
    const Feature& cluster = features[i];
    if (roles[i].kind != EventKind::cluster || !cluster.distance || !cluster.length) continue;
    auto next = std::lower_bound(singles.begin(), singles.end(),
                                 std::pair<double, std::size_t>(*cluster.distance - rounding, 0));
    std::vector<std::size_t> inside;
    bool holds_deepest = false;
    for (std::size_t tried = 0;
         next != singles.end() && next->first <= end_of(cluster) + rounding && tried < most_tried;
         ++next, ++tried) {
      if (!fits_in_cluster(features[next->second], cluster)) continue;
      inside.push_back(next->second);
      holds_deepest =
          holds_deepest || listed_depth(features[next->second]) == listed_depth(cluster);
    }
    if (inside.size() < 2 || !holds_deepest) continue;
    for (const std::size_t member : inside) found[member] = Membership::member;
  }
}

}  // namespace

std::vector<Membership> find_cluster_members(const std::vector<Feature>& features,
                                             const std::vector<FeatureRole>& roles) {
  std::vector<Membership> found(features.size(), Membership::none);
  const auto is_cluster = [](const FeatureRole& role) { return role.kind == EventKind::cluster; };
  if (std::none_of(roles.begin(), roles.end(), is_cluster)) return found;
  mark_declared_members(features, roles, found);
  if (std::count(found.begin(), found.end(), Membership::none) == std::ssize(found)) {
    mark_enclosed_members(features, roles, found);
  }
  return found;
}

bool Sleeves::cover(double start, double end) const {
  const auto span = std::partition_point(spans.begin(), spans.end(),
                                         [&](const auto& other) { return other.second < end; });
  return span != spans.end() && span->first <= start;
}

Sleeves pair_sleeve_marks(std::vector<SleeveMark> marks) {
  std::stable_sort(marks.begin(), marks.end(),
                   [](const auto& a, const auto& b) { return a.position < b.position; });
  Sleeves sleeves;
  std::vector<SleeveMark> open;
  for (const SleeveMark& mark : marks) {
    if (mark.is_start) {
      open.push_back(mark);
    } else if (open.empty()) {
      sleeves.unpaired_row = mark.row;
    } else {
      if (open.size() == 1) sleeves.spans.emplace_back(open.front().position, mark.position);
      open.pop_back();
    }
  }
  if (!open.empty()) sleeves.unpaired_row = open.front().row;
  return sleeves;
}

}  // namespace pipebound::io
