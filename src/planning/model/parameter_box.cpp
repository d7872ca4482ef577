#include "pipebound/planning/parameter_box.hpp"

#include <algorithm>
#include <stdexcept>

#include "pipebound/reliability/expression.hpp"

namespace pipebound::planning {
namespace {

using pipe::Model;
using random::Family;
using reliability::Trend;

/// Whether a variable has a part in the defect's size, which is all that inspections see.
bool shapes_defect(const Study& study, std::string_view variable) {
  const VariableFacts* facts = facts_of(role::of(variable));
  return facts == nullptr || facts->part >= VariableFacts::defect ||
         pipe::facts(study.growth.law).uses(variable);
}

bool is_read_by(Model model, VariableFacts::Readers readers) {
  switch (readers) {
    case VariableFacts::no_model:
      return false;
    case VariableFacts::every_model:
      return true;
    case VariableFacts::bursting_models:
      return model != Model::leak_only;
    case VariableFacts::built_in_models:
      return pipe::is_built_in(model);
    case VariableFacts::yield_models:
      return pipe::uses_yield_strength(model);
    case VariableFacts::tensile_models:
      return pipe::uses_tensile_strength(model);
  }
  throw std::logic_error("no such readers");
}

Trend trend_of(int sign, bool established) {
  if (sign == 0) return Trend::unknown;
  if (established) return sign > 0 ? Trend::rises : Trend::falls;
  return sign > 0 ? Trend::usually_rises : Trend::usually_falls;
}

// Every life whose defect is the same but whose pipe is weaker fails no later, and so after no more
// inspections. That makes Pf and repairs monotone in the pipe's variables under any schedule. A
// larger defect is also repaired sooner, so nothing follows for the defect's variables. Nor does
// anything follow for what decides survival: a weaker pipe that has survived has smaller defects.
Trend pipe_trend(const Study& study, Model model, const std::string& variable,
                 const Schedule& schedule, const Quantity& quantity) {
  using Kind = Quantity::Kind;
  const bool inspected = !schedule.times.empty() &&
                         (schedule.times.front() < quantity.time || !quantity.counts_failures());
  if (quantity.kind == Kind::repairs && schedule.times.empty()) return Trend::rises;  // Constant.

  const bool seen = inspected || !study.observations.empty();
  if ((seen || quantity.is_rate()) && shapes_defect(study, variable)) return Trend::unknown;
  const bool can_jump = pipe::has_branches(model) && role::of(variable) == role::diameter;
  if (can_jump) return trend_of(quantity.kind == Kind::repairs ? -1 : 1, false);
  const int sign = hastens_failure(study, model, variable);
  const bool same_lives = !decides_survival(study, variable);
  if (quantity.kind == Kind::repairs) return trend_of(-sign, same_lives);
  if (quantity.kind == Kind::cost) {
    const bool has_one_price =
        study.costs.leak == study.costs.burst && study.costs.stretches.empty();
    return trend_of(sign, same_lives && !inspected && has_one_price);
  }
  return trend_of(sign, same_lives && !quantity.is_rate());
}

random::Interval support(const random::Variable& variable) {
  if (variable.family == Family::constant) {
    const auto [low, high] = std::minmax(
        {variable.mean.low * variable.bias.low, variable.mean.low * variable.bias.high,
         variable.mean.high * variable.bias.low, variable.mean.high * variable.bias.high});
    return {low, high};
  }
  if (!variable.cdf_upper.empty()) {
    return {variable.cdf_upper.front().first, variable.cdf_lower.back().first};
  }
  const bool positive = variable.family == Family::lognormal ||
                        variable.family == Family::weibull || variable.family == Family::gamma ||
                        variable.family == Family::exponential;
  return {std::max(variable.lower.low, positive ? 0 : -HUGE_VAL), variable.upper.high};
}

std::vector<Trend> limit_state_trends(const Study& study, const random::Box& box) {
  if (box.dimension() == 0) return {};
  const reliability::Expression expression(study.limit_state, random::names_of(box.variables()));
  std::vector<random::Interval> ranges;
  for (const auto& variable : box.variables()) ranges.push_back(support(variable));
  std::vector<Trend> trends;
  for (int axis = 0; axis < box.dimension(); ++axis) {
    const auto slope = expression.slope(box.variable_of(axis), ranges);
    trends.push_back(slope ? trend_of(*slope > 0 ? -1 : 1, true) : Trend::unknown);
  }
  return trends;
}

/// Moving a truncated variable changes its shape, and so the copula that a Pearson coefficient
/// needs.
bool moves_copula(const Study& study, const random::Variable& variable) {
  const bool limited = std::isfinite(variable.lower.low) || std::isfinite(variable.upper.low);
  return limited &&
         std::any_of(study.correlations.begin(), study.correlations.end(), [&](const auto& c) {
           return c.pearson && (study.variables[c.first].name == variable.name ||
                                study.variables[c.second].name == variable.name);
         });
}

}  // namespace

bool depends_on(const Study& study, Model model, std::string_view variable) {
  const VariableFacts* facts = facts_of(role::of(variable));
  if (facts != nullptr &&
      (is_read_by(model, facts->readers) || pipe::facts(study.growth.law).uses(variable))) {
    return true;
  }
  const random::Variable* found = study.find(variable);
  return model == Model::custom && found != nullptr &&
         reliability::Expression(study.formula, random::names_of(study.variables))
             .uses(static_cast<int>(found - study.variables.data()));
}

bool decides_survival(const Study& study, std::string_view variable) {
  const VariableFacts* facts = facts_of(role::of(variable));
  return study.load.survived && (facts == nullptr || facts->part == VariableFacts::steel ||
                                 facts->id == role::depth || facts->id == role::length);
}

int hastens_failure(const Study& study, Model model, std::string_view variable) {
  const VariableFacts* facts = facts_of(role::of(variable));
  if (facts == nullptr || (model == Model::custom && facts->id != role::model_error)) return 0;
  // A wider pipe can bring a defect back onto the short branch.
  if (facts->id == role::diameter && pipe::has_branches(model)) return 0;
  // It then acts in two ways. The fugacity of CO2, for one, can fall as the pressure rises.
  if (facts->part != VariableFacts::growth && pipe::facts(study.growth.law).uses(variable))
    return 0;
  return facts->effect;
}

random::Box parameter_box(const Study& study, int model, double level) {
  std::vector<random::Variable> stated = study.variables;
  if (!study.model_errors.empty()) stated.push_back(study.model_errors.at(model));
  std::vector<random::Variable> variables;
  for (const random::Variable& variable : stated) {
    if (study.limit_state.empty() && !depends_on(study, study.models.at(model), variable.name))
      continue;
    variables.push_back(study.is_widened(variable) ? random::widened(variable, level) : variable);
  }
  if (study.limit_state.empty()) {
    std::stable_sort(variables.begin(), variables.end(), [](const auto& a, const auto& b) {
      return role::of(a.name) < role::of(b.name);
    });
  }
  return random::Box(std::move(variables));
}

std::vector<reliability::Goal> goals(const Study& study, int model, const random::Box& box,
                                     const Question& question) {
  const bool is_pipe = study.limit_state.empty();
  std::vector<reliability::Goal> all;
  for (int q = 0; q < static_cast<int>(question.quantities.size()); ++q) {
    std::vector<Trend> trends =
        is_pipe ? std::vector<Trend>(box.dimension()) : limit_state_trends(study, box);
    for (int axis = 0; axis < box.dimension(); ++axis) {
      const random::Variable& variable = box.variables()[box.variable_of(axis)];
      if (!box.raises_variable(axis, is_pipe) || moves_copula(study, variable)) {
        trends[axis] = Trend::unknown;
      } else if (is_pipe) {
        trends[axis] = pipe_trend(study, study.models[model], variable.name, question.schedule,
                                  question.quantities[q]);
      }
    }
    all.push_back({q, false, trends});
    all.push_back({q, true, trends});
  }
  return all;
}

}  // namespace pipebound::planning
