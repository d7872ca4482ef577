// What a deck says of the whole line and of its stretches, and the limits that they are held to.
#include <fmt/core.h>

#include <algorithm>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using planning::RateTargets;
using planning::Study;

double read_positive(const Node& node) { return node.positive(); }

/// The stretch between a listing's first and last feature, if it gives their distances.
std::optional<double> listed_length(const std::vector<pipe::Feature>& features) {
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
  for (const pipe::Feature& feature : features) {
    first = std::min(first, feature.distance.value_or(first));
    last = std::max(last, feature.distance.value_or(last));
  }
  return last > first ? std::optional((last - first) / 1000) : std::nullopt;
}

/// Fails under `node` unless the study can place every defect along the line.
void require_distances(const Node& node, const Study& study) {
  if (!study.tally) {
    node.fail_key(
        "this needs a [tally] with distances; for one typical defect, divide the target by the "
        "defects "
        "in a km and give that as constraint.max_rate");
  }
  for (const pipe::Feature& feature : *study.tally) {
    if (!feature.distance)
      node.fail_key(
          fmt::format("this needs distances, and row {} of the listing has none", feature.row));
  }
}

/// What the table says, on top of what `targets` already has.
RateTargets read_targets(const Node& table, const Study& study, RateTargets targets) {
  for (const auto& [key, target] : {std::pair{"max_rate_per_km", &targets.any},
                                    {"max_leak_rate_per_km", &targets.leaks},
                                    {"max_burst_rate_per_km", &targets.bursts}}) {
    const auto node = table.find(key);
    if (!node) continue;
    *target = node->positive();
    require_distances(*node, study);
    if (study.new_defects && !study.length_km)
      node->fail_key("with new defects, this needs line.length_km");
  }
  return targets;
}

void read_constraint(const Node& node, Study& study) {
  check_keys(node, "constraint");
  planning::Limits& limits = study.limits;
  read_if(node, "max_pf", limits.max_pf, [](const Node& value) {
    if (value.fraction() == 0) value.fail("max_pf must be above 0");
    return value.fraction();
  });
  read_if(node, "max_rate", limits.max_rate, read_positive);
  limits.per_km = read_targets(node, study, {});
  read_if(node, "window", limits.window, [](const Node& value) {
    constexpr double shortest = 10;  // Less than a joint is more likely meant as km.
    if (value.positive(Dimension::distance) < shortest)
      value.fail(
          "a window must be 10 m or longer; a bare number is in metres, so write \"1 km\" for one "
          "km");
    return value.number(Dimension::distance);
  });
  read_if(node, "max_interval", limits.max_interval,
          [](const Node& value) { return value.positive(Dimension::time); });
}

void read_stretch_settings(const planning::Along<Node>& stretch, Study& study) {
  const auto& [from, to, node] = stretch;
  const RateTargets& usual = study.limits.per_km;
  if (const RateTargets own = read_targets(node, study, usual);
      std::tie(own.any, own.leaks, own.bursts) != std::tie(usual.any, usual.leaks, usual.bursts))
    study.limits.stretches.push_back({from, to, own});
  planning::FailureCosts costs{study.costs.leak, study.costs.burst};
  if (const auto both = node.find("failure_cost"))
    costs = {both->non_negative(), both->non_negative()};
  if (const auto leak = node.find("leak_cost")) costs.leak = leak->non_negative();
  if (const auto burst = node.find("burst_cost")) costs.burst = burst->non_negative();
  if (costs.leak != study.costs.leak || costs.burst != study.costs.burst)
    study.costs.stretches.push_back({from, to, costs});
}

}  // namespace

void read_line(const Node& root, Study& study) {
  if (study.tally) study.length_km = listed_length(*study.tally);
  const auto line = root.find("line");
  if (!line) return;
  check_keys(*line, "line");
  read_if(*line, "defects_per_km", study.defects_per_km, read_positive);
  read_if(*line, "length_km", study.length_km, read_positive);
  read_if(*line, "run_date", study.run_date, &Node::date);
  if (const auto discovery = line->find("discovery_date")) {
    if (!study.run_date) discovery->fail_key("this needs line.run_date");
    if (discovery->date() < *study.run_date) discovery->fail("this is before line.run_date");
  }
}

std::vector<planning::Along<Node>> read_stretches(const Node& root) {
  std::vector<planning::Along<Node>> stretches;
  for (const Node& node :
       root.has("stretches") ? root.at("stretches").one_or_many() : std::vector<Node>{}) {
    check_keys(node, "stretches");
    stretches.push_back({node.at("from").number(Dimension::distance),
                         node.at("to").number(Dimension::distance), node});
    if (stretches.back().to <= stretches.back().from)
      node.at("to").fail("a stretch must end after it starts");
  }
  std::stable_sort(stretches.begin(), stretches.end(),
                   [](const auto& a, const auto& b) { return a.from < b.from; });
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    constexpr double rounding = 1e-6;  // Of a change of units.
    auto& before = stretches[i - 1];
    if (stretches[i].from < before.to - rounding) {
      stretches[i].setting.at("from").fail(
          fmt::format("this stretch overlaps the one from {:g} to {:g} m, at {}", before.from,
                      before.to, before.setting.at("from").place()));
    }
    before.to = std::min(before.to, stretches[i].from);
  }
  return stretches;
}

void read_limits(const Node& root, Study& study, Warnings& warnings) {
  if (const auto constraint = root.find("constraint")) read_constraint(*constraint, study);
  if (root.has("stretches")) require_distances(root.at("stretches"), study);
  for (const planning::Along<Node>& stretch : read_stretches(root)) {
    read_stretch_settings(stretch, study);
    const auto lies_in_it = [&](const pipe::Feature& feature) {
      return feature.distance >= stretch.from && feature.distance <= stretch.to;
    };
    if (std::none_of(study.tally->begin(), study.tally->end(), lies_in_it)) {
      warnings.push_back(fmt::format(
          "{}: no defect lies from {:g} to {:g} m; if that is in another unit, write the unit",
          stretch.setting.at("from").place(), stretch.from, stretch.to));
    }
  }
}

}  // namespace pipebound::io
