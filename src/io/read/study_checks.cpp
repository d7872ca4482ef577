#include <fmt/core.h>

#include <algorithm>

#include "io/read/study_sections.hpp"
#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/reliability/expression.hpp"

namespace pipebound::io {
namespace {

using planning::Study;

/// The names that a formula uses.
std::vector<std::string> check_formula(const Node& node, const Study& study) {
  const std::vector<std::string> names = random::names_of(study.variables);
  try {
    const reliability::Expression expression(node.string(), names);
    std::vector<std::string> used;
    for (int i = 0; i < static_cast<int>(names.size()); ++i) {
      if (expression.uses(i)) used.push_back(names[i]);
    }
    return used;
  } catch (const std::domain_error& error) {
    node.fail(fmt::format("in this formula: {}", error.what()));
  }
}

void check_pipe_variables(const Node& root, Purpose purpose, const Study& study) {
  namespace role = planning::role;
  const Node variables = root.at("variables");
  std::vector<std::string> allowed(role::names.begin(), role::names.end());
  if (!study.formula.empty()) {
    for (const std::string& name : check_formula(root.at("failure").at("formula"), study))
      allowed.push_back(name);
  }
  variables.allow_only(allowed);

  const pipe::GrowthLawFacts& law = pipe::facts(study.growth.law);
  for (const planning::VariableFacts& facts : planning::variable_facts) {
    const std::string_view name = facts.name;
    const auto needs = [&](pipe::Model model) { return planning::depends_on(study, model, name); };
    const auto user = std::find_if(study.models.begin(), study.models.end(), needs);
    const bool of_growth = facts.part == planning::VariableFacts::growth;
    if (of_growth && variables.has(name) && user == study.models.end()) {
      variables.at(name).fail_key(
          fmt::format("the growth law \"{}\" does not use {}", law.name, name));
    }
    const bool has_default = facts.fallback || (facts.id == role::depth && law.starts_intact);
    if (purpose != Purpose::assess && user != study.models.end() && !has_default &&
        !variables.has(name)) {
      variables.fail(fmt::format("[variables] lacks {}, which {} needs", name,
                                 of_growth ? "growth" : pipe::name(*user)));
    }
  }
  const auto from_row = [](const random::Variable& variable) { return variable.mean_from_row; };
  if (study.tally && purpose != Purpose::assess &&
      std::none_of(study.variables.begin(), study.variables.end(), from_row)) {
    variables.fail(
        "no variable takes its value from the listing; write mean = \"tally\" for depth at least");
  }
}

/// A p-box's edges give the bounds only if the answer is monotone in its variable.
void check_pboxes(const Node& root, Purpose purpose, const Study& study) {
  const auto is_pbox = [](const random::Variable& variable) {
    return variable.family == random::Family::pbox;
  };
  if (purpose == Purpose::assess ||
      std::none_of(study.variables.begin(), study.variables.end(), is_pbox))
    return;
  const planning::Question pf{{}, {{planning::Quantity::Kind::pf, study.years}}};
  const double level = *std::max_element(study.levels.begin(), study.levels.end());
  for (int model = 0; model < std::max(static_cast<int>(study.models.size()), 1); ++model) {
    const random::Box box = planning::parameter_box(study, model, level);
    const std::vector<reliability::Trend> trends = planning::goals(study, model, box, pf)[0].trends;
    for (int axis = 0; axis < box.dimension(); ++axis) {
      const random::Variable& variable = box.variables()[box.variable_of(axis)];
      if (box.name(axis) != variable.name + ".position") continue;
      const auto stated = root.at("variables").find(variable.name);
      const Node node = stated ? *stated : root.at("failure").at("model_error");
      if (purpose == Purpose::plan || study.limits.max_rate || study.limits.has_targets()) {
        node.fail(
            "a p-box bounds only what is monotone in its variable, which costs and yearly rates "
            "are not; use a distribution with intervals");
      }
      if (!reliability::Goal{0, true, {trends[axis]}}.is_settled()) {
        node.fail(fmt::format(
            "a p-box needs failure to be monotone in {}, and that cannot be established here",
            variable.name));
      }
    }
  }
}

void check_method(const Node& root, Purpose purpose, const Study& study) {
  const reliability::Method method = study.solver.method;
  if (method != reliability::Method::form && method != reliability::Method::subset_simulation)
    return;
  if (purpose == Purpose::plan || !study.is_plain_defect() || study.defects_per_km ||
      study.limits.max_rate) {
    root.at("solver").at("method").fail(
        "this method gives only the Pf of a limit state or of one defect, without inspections, "
        "observations, a gamma process, [load] or yearly rates");
  }
}

}  // namespace

void check_study(const Node& root, Purpose purpose, const Study& study) {
  if (study.limit_state.empty()) {
    check_pipe_variables(root, purpose, study);
  } else {
    check_formula(root.at("limit_state").at("expression"), study);
  }
  if (study.is_line() && !study.observations.empty()) {
    root.at("observations")
        .fail("observations are of one defect, so they cannot go with [tally] or [new_defects]");
  }
  if (study.is_line() && study.defects_per_km) {
    root.at("line")
        .at("defects_per_km")
        .fail_key("this is for one typical defect; for a whole line give length_km");
  }
  if (!study.is_line() && study.length_km) {
    root.at("line")
        .at("length_km")
        .fail_key("this is for a whole line; for one typical defect give defects_per_km");
  }
  if (pipe::has_jumps(study.growth.law) && study.years > 0) {
    const double first =
        *std::upper_bound(study.report_times.begin(), study.report_times.end() - 1, 0.0);
    if ((first > 0 && study.growth.shape_rate * first < 0.0025) ||
        study.growth.shape_rate * study.years > 1e8) {
      root.at("growth")
          .at("shape_rate")
          .fail("shape_rate times each report time must lie between 0.0025 and 1e8");
    }
  }
  check_pboxes(root, purpose, study);
  check_method(root, purpose, study);
}

}  // namespace pipebound::io
