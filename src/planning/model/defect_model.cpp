#include "planning/model/defect_model.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "planning/importance/tuning.hpp"

namespace pipebound::planning {
namespace {

using random::Distribution;
using random::Family;

std::shared_ptr<const YearlyPressure> yearly_pressure_for(
    const DefectGroups& defect_groups, const DefectGroup& group,
    const std::vector<random::Variable>& variables) {
  if (!defect_groups.study().load.is_yearly || defect_groups.model() == pipe::Model::leak_only)
    return nullptr;
  for (const random::Variable& variable : variables) {
    if (variable.name == "pressure")
      return defect_groups.yearly_pressure(distribution_for(group.feature, variable));
  }
  return nullptr;
}

random::Joint make_joint(const DefectGroups& defect_groups, const DefectGroup& group,
                         const std::vector<random::Variable>& variables, double span,
                         const YearlyPressure* yearly) {
  const Study& study = defect_groups.study();
  const auto constant = [](double value) { return random::Marginal({Family::constant, value}); };
  std::vector<random::Marginal> rows(defect_groups.rows(), constant(0));
  for (const VariableFacts& facts : variable_facts)
    rows[facts.id] = constant(facts.fallback.value_or(0));
  // These divide or multiply, whether or not the study has them.
  rows[role::diameter] = rows[row::relative_growth] = constant(1);
  for (const random::Variable& variable : variables) {
    const Distribution distribution = distribution_for(group.feature, variable);
    try {
      rows[defect_groups.row_of(variable.name)] = random::Marginal(distribution);
    } catch (const std::domain_error& error) {
      throw std::domain_error(fmt::format("variables.{}, with its mean at {:g}: {}", variable.name,
                                          distribution.mean, error.what()));
    }
  }
  // Beside the yearly pressures, a growth law or a formula that reads one keeps a draw for life.
  if (yearly != nullptr && !pipe::facts(study.growth.law).uses("pressure") &&
      defect_groups.model() != pipe::Model::custom)
    rows[role::pressure] = constant(yearly->exceedance.scale);
  if (group.is_new) {
    const NewDefects& born = study.new_defects.value();
    rows[role::depth] = constant(born.depth);
    if (born.length) rows[role::length] = constant(*born.length);
    rows[row::birth] = random::Marginal({Family::uniform, 0, 0, 0, study.years});
  }
  if (pipe::has_jumps(study.growth.law) && span > 0) {
    rows[row::relative_growth] =
        random::Marginal({Family::gamma, 1, 1 / std::sqrt(study.growth.shape_rate * span)});
  }
  std::vector<random::Correlation> correlations = study.correlations;
  for (auto& correlation : correlations) {
    correlation.first = defect_groups.row_of(study.variables[correlation.first].name);
    correlation.second = defect_groups.row_of(study.variables[correlation.second].name);
  }
  return random::Joint(std::move(rows), correlations);
}

}  // namespace

DefectModel::DefectModel(const DefectGroups& defect_groups, const DefectGroup& group,
                         const std::vector<random::Variable>& variables, double span)
    : defect_groups_(defect_groups),
      group_(group),
      yearly_pressure_(yearly_pressure_for(defect_groups, group, variables)),
      joint_(make_joint(defect_groups, group, variables, span, yearly_pressure_.get())) {
  constexpr double beyond_any_draw = -100;
  for (int role = 0; role < role::count; ++role) {
    if (joint_.marginal(role).map(beyond_any_draw) < least_value(role))
      too_low_ |= 1U << static_cast<unsigned>(role);
  }
}

void DefectModel::sample(const Block& u, Block& x) const {
  joint_.map(u, x);
  kernel().doubles.clamp_draws(x.data(), too_low_, study().growth.law);
  if (has_formula()) defect_groups_.formula_samples() = x;
}

void DefectModel::sample(const SingleBlock& u, SingleBlock& x) const {
  joint_.map(u, x);
  kernel().singles.clamp_draws(x.data(), too_low_, study().growth.law);
  if (!has_formula()) return;
  Block point(dimension());
  for (int j = 0; j < dimension(); ++j) random::convert(u[j], point[j]);
  Block exact;
  joint_.prepare(exact);
  sample(point, exact);
}

void DefectModel::grow(const Block& x, const Lanes& time, Sizes& sizes) const {
  if (!group_.is_new && pipe::facts(study().growth.law).clock != pipe::GrowthLawFacts::curved) {
    return kernel().doubles.grow(x.data(), time, time, sizes);
  }
  Lanes ages;
  Lanes clocks;
  for (int i = 0; i < lanes; ++i) {
    const double age = time[i] - x[row::birth][i];
    const double young = group_.is_new ? tuning::youngest_age * time[i] : 0;
    ages[i] = age >= young ? age : young * young / (2 * young - age);
    clocks[i] = clock(ages[i]);
  }
  kernel().doubles.grow(x.data(), ages, clocks, sizes);
}

}  // namespace pipebound::planning
