#include "io/tally_events.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>

#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// The words of an event in small letters, each with one space before and after.
std::string spaced_words(std::string_view text) {
  std::string words = " ";
  for (const char c : lower_case(text) + ' ') {
    const bool is_letter = c >= 'a' && c <= 'z';
    if (is_letter || words.back() != ' ') words += is_letter ? c : ' ';
  }
  return words;
}

EventKind classify_words(const std::string& words) {
  const auto has = [&](std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) {
      return words.find(part) != std::string::npos;
    });
  };
  if (has({"manufactur", " mfg ", " mill ", " mian ", " miac ", "lamination", "grinding"})) {
    return EventKind::manufacturing;
  }
  if (has({"cluster", " cocl "})) {
    const bool is_part = has({"member", " child", " in cluster", " of cluster", "clustered"});
    return is_part ? EventKind::cluster_member : EventKind::cluster;
  }
  if (has({"metal loss", "metalloss", "wall loss", "corrosion", "korrosion", "erosion", " pit ",
           "pitting", " ml ", " corr ", " melo ", "metallverlust"})) {
    return EventKind::metal_loss;
  }
  if (has({"sleeve", " wrap", "clock spring", "clockspring"})) {
    if (has({"start", "begin"})) return EventKind::sleeve_start;
    return has({" end "}) ? EventKind::sleeve_end : EventKind::other;
  }
  const bool is_known =
      has({"weld",    " dent",   " denp ", "crack",      " scc ",       "ovality", "buckle",
           "wrinkle", "bend",    "valve",  " tee ",      " tap ",       "flange",  "marker",
           " agm ",   "support", "casing", "attachment", "deformation", " gw "});
  return is_known ? EventKind::other : EventKind::unknown;
}

bool names_a_cluster(std::string_view label) {
  const std::string lowered = lower_case(label);
  constexpr std::array<std::string_view, 9> none{"", "-", "0", "n/a", "na", "n", "no", "y", "yes"};
  return std::find(none.begin(), none.end(), lowered) == none.end();
}

/// Members that a cluster column or their own event declares.
void mark_declared_members(const std::vector<FeatureRole>& roles, std::vector<bool>& members) {
  std::set<std::string_view> clusters;
  bool has_cluster = false;
  for (const FeatureRole& role : roles) {
    if (role.kind != EventKind::cluster) continue;
    has_cluster = true;
    clusters.insert(names_a_cluster(role.cluster) ? role.cluster : role.id);
  }
  for (std::size_t i = 0; i < roles.size(); ++i) {
    if (roles[i].kind == EventKind::cluster) continue;
    members[i] = names_a_cluster(roles[i].cluster)
                     ? clusters.contains(roles[i].cluster)
                     : has_cluster && roles[i].kind == EventKind::cluster_member;
  }
}

double listed_depth(const pipe::Feature& feature) {
  return feature.relative_depth.value_or(feature.depth.value_or(0));
}

bool fits_in_cluster(const pipe::Feature& feature, const pipe::Feature& cluster) {
  if (feature.length > cluster.length || listed_depth(feature) > listed_depth(cluster))
    return false;
  if (!feature.clock || !cluster.clock) return true;
  constexpr double reach_without_size = 30;
  const double reach = cluster.width && cluster.diameter
                           ? *cluster.width / *cluster.diameter * 360 / std::numbers::pi
                           : reach_without_size;
  return std::abs(std::remainder(*feature.clock - *cluster.clock, 360)) <= reach;
}

/// A cluster is as deep as its deepest member and has at least two. Where the rows inside its box
/// bear that out, they are its members; a stray row inside it is a defect of its own.
void mark_enclosed_members(const std::vector<pipe::Feature>& features,
                           const std::vector<FeatureRole>& roles, std::vector<bool>& members) {
  std::vector<std::pair<double, std::size_t>> singles;
  for (std::size_t i = 0; i < features.size(); ++i) {
    if (roles[i].kind != EventKind::cluster && features[i].distance) {
      singles.emplace_back(*features[i].distance, i);
    }
  }
  std::sort(singles.begin(), singles.end());

  constexpr double rounding = 0.002;
  constexpr std::size_t most_members = 2000;
  for (std::size_t i = 0; i < features.size(); ++i) {
    const pipe::Feature& cluster = features[i];
    if (roles[i].kind != EventKind::cluster || !cluster.distance || !cluster.length) continue;
    const double end = *cluster.distance + *cluster.length / 1000 + rounding;
    auto next = std::lower_bound(singles.begin(), singles.end(),
                                 std::pair<double, std::size_t>(*cluster.distance - rounding, 0));
    std::vector<std::size_t> inside;
    bool holds_deepest = false;
    for (std::size_t seen = 0; next != singles.end() && next->first <= end && seen < most_members;
         ++next, ++seen) {
      if (!fits_in_cluster(features[next->second], cluster)) continue;
      inside.push_back(next->second);
      holds_deepest =
          holds_deepest || listed_depth(features[next->second]) == listed_depth(cluster);
    }
    if (inside.size() < 2 || !holds_deepest) continue;
    for (const std::size_t member : inside) members[member] = true;
  }
}

}  // namespace

EventClassifier::EventClassifier(const std::optional<Node>& events) {
  if (!events) return;
  const std::vector<std::string_view> names{"metal_loss",    "cluster",      "cluster_member",
                                            "manufacturing", "sleeve_start", "sleeve_end",
                                            "other"};
  events->allow_only(names);
  for (const Node& entry : events->entries()) {
    const auto kind =
        static_cast<EventKind>(std::find(names.begin(), names.end(), entry.key()) - names.begin());
    for (const Node& wording : entry.one_or_many()) {
      if (!listed_.emplace(lower_case(trim(wording.string())), kind).second) {
        wording.fail("this event is listed twice");
      }
    }
  }
}

EventKind EventClassifier::classify(const std::string& text) {
  if (const auto seen = seen_.find(text); seen != seen_.end()) return seen->second;
  const auto listed = listed_.find(lower_case(text));
  const EventKind kind =
      listed != listed_.end() ? listed->second : classify_words(spaced_words(text));
  constexpr std::size_t most_remembered = 1000;
  if (seen_.size() < most_remembered) seen_.emplace(text, kind);
  return kind;
}

bool is_summary_label(std::string_view text) {
  constexpr std::array<std::string_view, 12> labels{"total", "totals",  "subtotal", "grand total",
                                                    "sum",   "count",   "average",  "mean",
                                                    "max",   "maximum", "min",      "minimum"};
  if (text.ends_with(':')) text.remove_suffix(1);
  return std::find(labels.begin(), labels.end(), lower_case(text)) != labels.end();
}

std::vector<bool> find_cluster_members(const std::vector<pipe::Feature>& features,
                                       const std::vector<FeatureRole>& roles) {
  std::vector<bool> members(features.size());
  const auto is_cluster = [](const FeatureRole& role) { return role.kind == EventKind::cluster; };
  if (std::none_of(roles.begin(), roles.end(), is_cluster)) return members;
  mark_declared_members(roles, members);
  if (std::find(members.begin(), members.end(), true) == members.end()) {
    mark_enclosed_members(features, roles, members);
  }
  return members;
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
