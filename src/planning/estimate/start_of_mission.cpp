#include "planning/estimate/start_of_mission.hpp"

#include <algorithm>

#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/random/draws.hpp"
#include "planning/estimate/failure_by.hpp"
#include "planning/model/stated_means.hpp"

namespace pipebound::planning {
namespace {

/// How near a defect is to leaking or bursting at its stated means, where 1 is failure.
double severity(const Study& study, pipe::Model model, const pipe::Feature& feature) {
  const StatedMeans means(study, feature);
  const auto get = [&](std::string_view name) { return means.at(name, false); };
  const pipe::Pipe<> pipe{get("diameter"), get("wall"), get("yield_strength"),
                          get("tensile_strength")};
  const pipe::Defect<> defect{get("depth"), get("length")};
  const double to_leak = defect.depth / (study.leak_depth * pipe.wall);
  if (!pipe::is_built_in(model)) return to_leak;
  const double load = study.load.survived.value_or(get("pressure"));
  return std::max(to_leak, load / std::max(pipe::failure_pressure(model, pipe, defect), 1e-9));
}

std::vector<pipe::Feature> severest_rows(const Study& study, pipe::Model model,
                                         const std::vector<pipe::Feature>& features) {
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(features.size());
  for (const pipe::Feature& feature : features)
    order.emplace_back(-severity(study, model, feature), order.size());
  const auto last = order.begin() + std::min(std::ssize(order), tuning::rows_tried_at_start);
  std::partial_sort(order.begin(), last, order.end());
  std::vector<pipe::Feature> rows;
  for (auto place = order.begin(); place != last; ++place) rows.push_back(features[place->second]);
  return rows;
}

double share_failed(const DefectModel& model) {
  FailureBy limit_state(model, 0);
  random::Draws draws(model.dimension(), random::Key(0), random::Sequence::single_sobol);
  Block u(model.dimension());
  Lanes margin;
  std::ptrdiff_t failed = 0;
  for (int block = 0; block < tuning::blocks_at_start; ++block) {
    draws.next_normal(u);
    limit_state.evaluate(u, reliability::first_lanes(lanes), margin);
    failed += std::count_if(margin.begin(), margin.end(), [](double g) { return g <= 0; });
  }
  return static_cast<double>(failed) / (tuning::blocks_at_start * lanes);
}

}  // namespace

StartOfMission start_of_mission(const Study& study, int model) {
  Study now;
  now.variables = study.variables;
  now.correlations = study.correlations;
  now.formula = study.formula;
  now.leak_depth = study.leak_depth;
  if (study.tally) now.tally = severest_rows(study, study.models[model], *study.tally);

  const random::Box box = parameter_box(study, model, 0);
  std::vector<random::Variable> variables = box.at(box.centre());
  for (random::Variable& variable : variables) {
    if (variable.name == "pressure" && study.load.survived)
      variable = {variable.name, random::Family::constant, *study.load.survived};
  }

  const DefectGroups groups(now, study.models[model]);
  StartOfMission start;
  double sound = 1;
  double relative_variance = 0;
  for (const DefectGroup& group : groups.groups()) {
    const double failed = share_failed(DefectModel(groups, group, variables, 0));
    sound *= std::pow(1 - failed, group.count);
    if (failed < 1)
      relative_variance +=
          group.count * group.count * failed / (1 - failed) / (tuning::blocks_at_start * lanes);
    if (failed <= start.likeliest) continue;
    start.likeliest = failed;
    if (group.feature != nullptr) start.row = group.feature->row;
  }
  start.any_failed = {1 - sound, sound * std::sqrt(relative_variance)};
  return start;
}

}  // namespace pipebound::planning
