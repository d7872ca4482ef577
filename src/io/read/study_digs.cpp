// Groups a listing's defects into the joints that a dig exposes, and prices those.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "io/listing/words/cell_forms.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// In metres; a double joint is 24 m. Features further apart are never in one dig, even if their
/// joint numbers repeat or a weld between them was missed.
constexpr double longest_joint = 26;

/// Finds the joint that each feature lies in, and its distance from the upstream weld.
class JointFinder {
 public:
  JointFinder(const Node& keys, const Tally& tally) : keys_(keys), tally_(tally) {
    read_if(keys, "length", length_,
            [](const Node& value) { return value.between(0.1, 1000, Dimension::distance); });
    for (const Tally::Weld& weld : tally.welds) welds_.push_back(weld.distance);
    std::sort(welds_.begin(), welds_.end());
  }

  [[nodiscard]] double longest_dig() const { return std::max(length_.value_or(0), longest_joint); }

  [[nodiscard]] std::string name(std::size_t i) const {
    if (!tally_.joints.empty() && !says_nothing(tally_.joints[i])) return tally_.joints[i];
    const pipe::Feature& feature = tally_.features[i];
    // A listing that numbers its joints must not get other numbers beside its own.
    if (!tally_.joints.empty()) return fmt::format("row {}", feature.row);
    if (!feature.distance)
      keys_.fail_key(fmt::format("row {} of the listing has neither a joint number nor a distance",
                                 feature.row));
    if (length_) return std::to_string(std::lround(std::floor(*feature.distance / *length_)) + 1);
    if (welds_.size() < 2) {
      keys_.fail_key(
          "the listing has neither joint numbers nor girth welds; give digs.length, the length of "
          "pipe "
          "that one dig exposes, or name a column with tally.columns.joint");
    }
    return std::to_string(welds_before(*feature.distance));
  }

  [[nodiscard]] std::optional<double> weld_offset(std::size_t i) const {
    if (!tally_.in_joints.empty() && tally_.in_joints[i].weld_offset)
      return tally_.in_joints[i].weld_offset;
    const std::optional<double> distance = tally_.features[i].distance;
    const std::size_t before = distance ? welds_before(*distance) : 0;
    return before > 0 ? std::optional(*distance - welds_[before - 1]) : std::nullopt;
  }

 private:
  [[nodiscard]] std::size_t welds_before(double distance) const {
    return std::upper_bound(welds_.begin(), welds_.end(), distance) - welds_.begin();
  }

  const Node& keys_;
  const Tally& tally_;
  std::optional<double> length_;
  std::vector<double> welds_;
};

/// They come in order along the line.
planning::Joints joints_of(const Node& keys, const Tally& tally) {
  const std::vector<pipe::Feature>& features = tally.features;
  const JointFinder finder(keys, tally);
  std::vector<std::size_t> order(features.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return features[a].distance < features[b].distance;
  });
  planning::Joints joints{{}, std::vector<int>(features.size()), {}, tally.ids};
  std::map<std::string, std::pair<int, double>>
      started;  // Each name's latest joint, and its first feature's place.
  for (const std::size_t i : order) {
    const std::string name = finder.name(i);
    const double distance = features[i].distance.value_or(NAN);
    if (const auto known = started.find(name);
        known == started.end() || distance - known->second.second > finder.longest_dig()) {
      started[name] = {static_cast<int>(joints.all.size()), distance};
      joints.all.push_back({name});
    }
    joints.of_feature[i] = started[name].first;
  }
  for (std::size_t i = 0; i < features.size(); ++i)
    joints.weld_offsets.push_back(finder.weld_offset(i));
  return joints;
}

/// A joint that reaches into two stretches costs as much as the dearer.
void price_joints(const Node& root, const Tally& tally, planning::Joints& joints,
                  Warnings& warnings) {
  const double usual = root.at("digs").at("cost").non_negative();
  std::vector<planning::Along<double>> stretches;
  for (const auto& [from, to, node] : read_stretches(root))
    stretches.push_back(
        {from, to, node.has("dig_cost") ? node.at("dig_cost").non_negative() : usual});
  for (std::size_t i = 0; i < tally.features.size(); ++i) {
    double& cost = joints.all[joints.of_feature[i]].cost;
    cost = std::max(cost, planning::setting_at(stretches, tally.features[i].distance, usual));
  }
  const auto own_costs = root.at("digs").find("joint_costs");
  for (const Node& own : own_costs ? own_costs->entries() : std::vector<Node>{}) {
    const double cost = own.non_negative();
    bool is_used = false;
    for (planning::Joint& joint : joints.all) {
      if (joint.name != own.key()) continue;
      joint.cost = cost;
      is_used = true;
    }
    if (!is_used)
      warnings.push_back(
          fmt::format("{}: no defect lies in a joint {}", own.place(), in_quotes(own.key())));
  }
}

}  // namespace

void read_digs(const Node& root, Purpose purpose, StudyDeck& read, Warnings& warnings) {
  const Node keys = root.at("digs");
  check_keys(keys, "digs");
  if (purpose != Purpose::plan) return;
  planning::Study& study = read.study;
  if (!read.tally)
    keys.fail_key("digs are chosen among the joints of a listing, so this needs a [tally]");
  if (study.choice == planning::ChoiceRule::regret)
    root.at("choice").at("rule").fail("with [digs], choose by \"robust\" or \"nominal\"");
  if (study.extras.schedule_change) {
    root.at("analysis")
        .at("schedule_change")
        .fail_key(
            "with [digs], each level has its own programme; list the levels in imprecision.levels "
            "instead");
  }
  read_if(keys, "per_year", study.limits.digs_per_year,
          [](const Node& value) { return static_cast<int>(value.integer(0, 1'000'000)); });
  study.joints = joints_of(keys, *read.tally);
  price_joints(root, *read.tally, *study.joints, warnings);
}

}  // namespace pipebound::io
