#include <fmt/core.h>

#include <algorithm>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using pipe::Pod;
using planning::Study;

constexpr int most_inspections = 200;

double read_size(const Node& node) { return node.non_negative(Dimension::length); }
double read_price(const Node& node) { return node.non_negative(); }

void read_pod_table(const Node& node, Pod& pod) {
  node.allow_only({"kind", "depths", "wall_fractions", "probabilities"});
  if (node.has("depths") == node.has("wall_fractions"))
    node.fail("give either depths or wall_fractions");
  pod.relative_to_wall = node.has("wall_fractions");
  const std::vector<Node> depths =
      node.at(pod.relative_to_wall ? "wall_fractions" : "depths").elements();
  const std::vector<Node> probabilities = node.at("probabilities").elements();
  if (depths.empty() || depths.size() != probabilities.size()) {
    node.at("probabilities").fail("give one probability for each depth, and at least one");
  }
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const double depth = pod.relative_to_wall ? depths[i].fraction() : read_size(depths[i]);
    if (i > 0 && depth <= pod.points.back().first) depths[i].fail("depths must increase");
    pod.points.emplace_back(depth, probabilities[i].fraction());
  }
}

Pod read_pod(const Node& node) {
  Pod pod;
  pod.kind = static_cast<Pod::Kind>(
      node.at("kind").choice({"exponential", "log_logistic", "table"}, "kind of PoD"));
  if (pod.kind == Pod::Kind::table) {
    read_pod_table(node, pod);
  } else if (pod.kind == Pod::Kind::log_logistic) {
    node.allow_only({"kind", "a", "b"});
    pod.a = node.at("a").number();
    pod.b = node.at("b").non_negative();
  } else if (node.has("probability")) {
    pod.relative_to_wall = !node.has("at_depth");
    node.allow_only(
        {"kind", "probability", pod.relative_to_wall ? "at_wall_fraction" : "at_depth"});
    const double depth = pod.relative_to_wall ? node.at("at_wall_fraction").open_fraction()
                                              : node.at("at_depth").positive(Dimension::length);
    pod.q = -std::log1p(-node.at("probability").open_fraction()) / depth;
  } else {
    node.allow_only({"kind", "q", "probability"});
    pod.q = node.at("q").non_negative(Dimension::per_length);
  }
  return pod;
}

/// What the table says, on top of what `technique` already has.
pipe::Technique read_technique(const Node& node, pipe::Technique technique) {
  read_if(node, "pod", technique.pod, read_pod);
  read_if(node, "depth_sd", technique.depth_sd, read_size);
  read_if(node, "length_sd", technique.length_sd, read_size);
  read_if(node, "coverage", technique.coverage, &Node::fraction);
  read_if(node, "area", technique.same_area, [](const Node& area) {
    return area.choice({"fresh", "same"}) == 1;
  });
  return technique;
}

template <class Named>
std::string read_unique_name(const Node& node, const std::vector<Named>& others) {
  const std::string& name = node.at("name").string();
  if (std::any_of(others.begin(), others.end(),
                  [&](const Named& other) { return other.name == name; })) {
    node.at("name").fail("this name is already taken");
  }
  return name;
}

bool has_key(const Node& root, std::string_view table, std::string_view key) {
  return root.has(table) && root.at(table).has(key);
}

void read_techniques(const Node& root, const pipe::Technique& shared, bool needed, Study& study) {
  const auto list = root.find("techniques");
  if (!list) {
    if (needed) require(root.at("inspection"), "pod");
    if (needed) require(root.at("cost"), "inspection");
    study.techniques = {shared};
    return;
  }
  for (const Node& node : list->one_or_many()) {
    check_keys(node, "techniques");
    if (!has_key(root, "inspection", "pod")) require(node, "pod");
    if (!has_key(root, "cost", "inspection")) require(node, "cost");
    pipe::Technique technique = read_technique(node, shared);
    technique.name = read_unique_name(node, study.techniques);
    read_if(node, "cost", technique.cost, read_price);
    study.techniques.push_back(technique);
  }
  if (study.techniques.empty()) list->fail("give at least one technique");
}

void read_free_dates(const Node& node, Study& study) {
  const auto spacing = node.find("spacing");
  if (!spacing || spacing->choice({"equal", "optimised", "optimized"}) == 0) {
    for (const char* key : {"objective", "least_gap"}) {
      if (node.has(key)) node.at(key).fail_key("this applies only with spacing = \"optimised\"");
    }
    return;
  }
  std::size_t most = 0;
  for (const auto& times : study.timings) most = std::max(most, times.size());
  const double widest = study.years / static_cast<double>(most + 1);
  planning::FreeDates free_dates{false, std::min(0.25, 0.5 * widest)};
  read_if(node, "objective", free_dates.worst_case, [](const Node& value) {
    return value.choice({"nominal", "worst_case"}) == 1;
  });
  if (const auto gap = node.find("least_gap")) {
    free_dates.least_gap = gap->positive(Dimension::time);
    if (free_dates.least_gap > widest) {
      gap->fail(
          fmt::format("{} inspections this far apart do not fit in {:g} years", most, study.years));
    }
  }
  if (node.has("times")) spacing->fail("give counts or max_count with free dates, not times");
  study.free_dates = free_dates;
}

void read_timings(const Node& node, bool needed, Study& study) {
  const int given = +node.has("max_count") + node.has("counts") + node.has("times");
  if (given > 1 || (given == 0 && needed)) node.fail("give one of max_count, counts and times");
  const auto add_count = [&](std::int64_t count) {
    study.timings.push_back(planning::equally_spaced(static_cast<int>(count), study.years));
  };
  if (const auto most = node.find("max_count")) {
    for (std::int64_t count = 0; count <= most->integer(0, most_inspections); ++count)
      add_count(count);
  } else if (const auto counts = node.find("counts")) {
    for (const Node& count : counts->one_or_many()) add_count(count.integer(0, most_inspections));
    if (study.timings.empty()) counts->fail("give at least one count");
  } else if (const auto times = node.find("times")) {
    const std::vector<Node> elements = times->elements();
    const bool several = !elements.empty() && elements[0].is_array();
    for (const Node& list : several ? elements : std::vector{*times}) {
      study.timings.push_back(read_times(list, study.years));
    }
  }
  read_free_dates(node, study);
}

pipe::RepairRule read_rule(const Node& node, pipe::RepairRule rule) {
  read_if(node, "safety_factor", rule.safety_factor,
          [](const Node& value) { return value.non_negative(); });
  read_if(node, "max_depth", rule.max_depth, [](const Node& value) {
    if (value.fraction() == 0) value.fail("max_depth must be above 0");
    return value.fraction();
  });
  return rule;
}

void read_rules(const Node& node, Purpose purpose, Study& study) {
  check_keys(node, "repair");
  pipe::RepairRule shared = read_rule(node, {});
  const auto pressure = [](const Node& value) { return value.positive(Dimension::pressure); };
  const auto size = [](const Node& value) { return value.positive(Dimension::length); };
  const bool bursts = std::any_of(study.models.begin(), study.models.end(),
                                  [](auto model) { return model != pipe::Model::leak_only; });
  if (bursts && purpose != Purpose::assess) require(node, "maop");
  read_if(node, "maop", shared.maop, pressure);
  if (const auto nominal = node.find("nominal")) {
    check_keys(*nominal, "repair.nominal");
    read_if(*nominal, "diameter", shared.diameter, size);
    read_if(*nominal, "wall", shared.wall, size);
    read_if(*nominal, "yield_strength", shared.yield_strength, pressure);
    read_if(*nominal, "tensile_strength", shared.tensile_strength, pressure);
  }
  for (const Node& criterion :
       node.has("criteria") ? node.at("criteria").one_or_many() : std::vector<Node>{}) {
    check_keys(criterion, "repair.criteria");
    pipe::RepairRule rule = read_rule(criterion, shared);
    rule.name = read_unique_name(criterion, study.rules);
    study.rules.push_back(rule);
  }
  if (study.rules.empty()) study.rules = {shared};
}

void read_costs(const Node& node, bool inspected, pipe::Technique& shared, planning::Costs& costs) {
  check_keys(node, "cost");
  read_if(node, "inspection", shared.cost, read_price);
  if (inspected) require(node, "repair");
  read_if(node, "repair", costs.repair, read_price);
  if (!node.has("leak") || !node.has("burst"))
    costs.leak = costs.burst = read_price(node.at("failure"));
  read_if(node, "leak", costs.leak, read_price);
  read_if(node, "burst", costs.burst, read_price);
  read_if(node, "discount_rate", costs.discount_rate, &Node::fraction);
  read_if(node, "failure_timing", costs.at_interval_end, [](const Node& value) {
    return value.choice({"exact", "interval_end"}) == 1;
  });
}

evidence::Observation read_observation(const Node& root, const Node& node,
                                       const pipe::Technique& shared) {
  using Kind = evidence::Observation::Kind;
  check_keys(node, "observations");
  const pipe::Technique technique = read_technique(node, shared);
  evidence::Observation observation{
      static_cast<Kind>(node.at("kind").choice(evidence::observation_names, "kind of observation")),
      node.at("time").between(0, 1000, Dimension::time), 0, technique.depth_sd, technique.pod};
  if (observation.kind != Kind::measured && !has_key(root, "inspection", "pod"))
    require(node, "pod");
  if (!observation.is_sized()) {
    if (node.has("depth")) node.at("depth").fail_key("this kind of observation has no depth");
    return observation;
  }
  observation.depth = read_size(node.at("depth"));
  if (observation.depth_sd == 0)
    node.fail("a measurement needs a depth_sd above 0, here or under [inspection]");
  return observation;
}

}  // namespace

void read_maintenance(const Node& root, Purpose purpose, Study& study) {
  const bool planned = purpose == Purpose::plan;
  pipe::Technique shared;
  if (planned || root.has("inspection")) {
    const Node inspection = root.at("inspection");
    check_keys(inspection, "inspection");
    shared = read_technique(inspection, shared);
    if (study.years > 0) read_timings(inspection, planned, study);
  }
  const bool inspected = planned && std::any_of(study.timings.begin(), study.timings.end(),
                                                [](const auto& times) { return !times.empty(); });
  if (planned || root.has("cost")) read_costs(root.at("cost"), inspected, shared, study.costs);
  read_techniques(root, shared, inspected, study);
  if (inspected || study.repair_at_once || root.has("repair"))
    read_rules(root.at("repair"), purpose, study);
  if (planned && study.rules.empty()) study.rules.emplace_back();
  if (const auto observations = root.find("observations")) {
    for (const Node& node : observations->one_or_many())
      study.observations.push_back(read_observation(root, node, shared));
  }
}

}  // namespace pipebound::io
