#include <fmt/format.h>

#include "io/hot_spot_files.hpp"
#include "io/read/deck_keys.hpp"

namespace pipebound::io {
namespace {

using evidence::Bounded;
using evidence::SpotGroup;

/// A number, or an interval [low, high].
Bounded<> read_bounded(const Node& node, double least, double most) {
  const std::vector<Node> ends = node.one_or_many();
  if (node.is_array() && ends.size() != 2) node.fail("an interval is [low, high]");
  const double low = ends.front().between(least, most);
  const double high = ends.back().between(least, most);
  if (low > high) node.fail("an interval is [low, high], the lower end first");
  return {low, (low + high) / 2, high};
}

void read_spot_prior(const Node& prior, SpotGroup& spots) {
  if (prior.is_string()) {
    std::vector<std::string_view> names;
    for (const auto& preset : evidence::prior_presets) names.push_back(preset.name);
    const evidence::PriorPreset& preset = evidence::prior_presets[prior.choice(names)];
    spots.alpha = {preset.alpha, preset.alpha, preset.alpha};
    spots.beta = {preset.beta, preset.beta, preset.beta};
    return;
  }
  check_keys(prior, "groups.prior");
  spots.alpha = read_bounded(prior.at("alpha"), 1e-3, 1e6);
  spots.beta = read_bounded(prior.at("beta"), 1e-3, 1e6);
}

/// A number of spots, which cannot be more than the number `whole` of which they are part.
std::int64_t read_spot_count(const Node& keys, std::string_view key, std::int64_t most,
                             std::string_view whole) {
  const auto node = keys.find(key);
  const std::int64_t count = node ? node->integer(0, SpotGroup::most_inspected) : 0;
  if (count > most) node->fail(fmt::format("{} is more than {}, which is {}", key, whole, most));
  return count;
}

NamedSpotGroup read_spot_group(const Node& keys, std::size_t number) {
  check_keys(keys, "groups");
  NamedSpotGroup group;
  group.name = keys.has("name") ? keys.at("name").string() : fmt::format("group {}", number);
  SpotGroup& spots = group.spots;
  read_spot_prior(keys.at("prior"), spots);
  if (const auto node = keys.find("detection")) spots.detection = read_bounded(*node, 0.01, 1);
  if (const auto node = keys.find("target_mean")) spots.target_mean = node->open_fraction();
  if (const auto node = keys.find("credibility")) spots.credibility = node->open_fraction();
  if (const auto node = keys.find("size")) spots.size = node->integer(1, SpotGroup::largest_size);

  spots.inspected =
      read_spot_count(keys, "inspected", spots.size.value_or(SpotGroup::most_inspected), "size");
  spots.corroded = read_spot_count(keys, "corroded", spots.inspected, "inspected");
  group.set_aside = read_spot_count(keys, "set_aside", spots.corroded, "corroded");
  if (spots.size == group.set_aside) keys.at("set_aside").fail("this leaves the group no spot");
  spots.inspected -= group.set_aside;
  spots.corroded -= group.set_aside;
  if (spots.size) *spots.size -= group.set_aside;
  return group;
}

}  // namespace

std::vector<NamedSpotGroup> read_spot_groups(const Node& root) {
  check_keys(root, "hotspots deck");
  std::vector<NamedSpotGroup> groups;
  for (const Node& keys : root.at("groups").one_or_many()) {
    groups.push_back(read_spot_group(keys, groups.size() + 1));
  }
  if (groups.empty()) root.at("groups").fail("give at least one group");
  return groups;
}

}  // namespace pipebound::io
