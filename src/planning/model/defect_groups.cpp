#include "planning/model/defect_groups.hpp"

#include <algorithm>

#include "planning/estimate/tuning.hpp"
#include "planning/model/stated_means.hpp"
#include "random/bisect.hpp"

namespace pipebound::planning {

using pipe::Model;

namespace {

std::vector<pipe::Feature> at_equivalent_sizes(const Study& study,
                                               std::vector<pipe::Feature> features) {
  for (pipe::Feature& feature : features) {
    const StatedMeans means(study, feature);
    if (const auto defect = means.equivalent_defect()) {
      const double added = defect->depth - means.at("depth");
      for (std::optional<double>* depth : {&feature.depth, &feature.fitted_depth}) {
        if (*depth) **depth += added;
      }
      feature.length = defect->length;
    }
  }
  return features;
}

/// Over the line's length, since a new defect may appear anywhere.
FailureCosts mean_failure_costs(const Study& study) {
  const double length = 1000 * study.length_km.value_or(0);
  FailureCosts sums;
  double covered = 0;
  for (const auto& [from, to, costs] : study.costs.stretches) {
    sums = {sums.leak + (to - from) * costs.leak, sums.burst + (to - from) * costs.burst};
    covered += to - from;
  }
  if (covered == 0) return {study.costs.leak, study.costs.burst};
  const double rest = std::max(length - covered, 0.0);
  return {(sums.leak + rest * study.costs.leak) / (covered + rest),
          (sums.burst + rest * study.costs.burst) / (covered + rest)};
}

}  // namespace

DefectGroups::DefectGroups(const Study& study, Model model, const std::vector<Dig>& digs)
    : study_(study), model_(model) {
  for (const auto& variable : study.variables) {
    if (role::of(variable.name) == role::count) extras_.push_back(variable.name);
    variable_rows_.push_back(row_of(variable.name));
  }
  if (model == Model::custom) {
    formula_ =
        std::make_unique<reliability::Expression>(study.formula, random::names_of(study.variables));
    formula_values_.resize(study.variables.size());
  }
  if (study.tally && model == Model::effective_area) {
    equivalent_features_ = at_equivalent_sizes(study, *study.tally);
    group_features(equivalent_features_, digs);
  } else if (study.tally) {
    group_features(*study.tally, digs);
  } else {
    groups_.push_back({nullptr, 1, false, {}, {study.costs.leak, study.costs.burst}});
  }
  if (study.new_defects && study.new_defects->rate > 0) {
    // New defects appear in pipe like that of the tally's median defect.
    std::vector<const pipe::Feature*> features;
    for (const DefectGroup& group : groups_) {
      features.insert(features.end(), static_cast<std::size_t>(group.count), group.feature);
    }
    const auto median = features.begin() + static_cast<std::ptrdiff_t>(features.size() / 2);
    std::stable_sort(features.begin(), features.end(), [](const auto* a, const auto* b) {
      return std::tie(a->wall, a->length) < std::tie(b->wall, b->length);
    });
    groups_.push_back(
        {*median, study.new_defects->rate * study.years, true, {}, mean_failure_costs(study)});
  }
}

void DefectGroups::group_features(const std::vector<pipe::Feature>& features,
                                  const std::vector<Dig>& digs) {
  std::vector<double> dug_at(digs.empty() ? 0 : study_.joints.value().all.size(), HUGE_VAL);
  for (const Dig& dig : digs) dug_at.at(dig.joint) = dig.time;
  const FailureCosts usual_costs{study_.costs.leak, study_.costs.burst};
  // Deepest first: what the lesser rows need is then judged against most of the risk, and like rows
  // follow one another. The listing's own order has no say.
  std::map<std::vector<double>, DefectGroup, std::greater<>> known;
  std::vector<double> values;
  for (std::size_t i = 0; i < features.size(); ++i) {
    const DefectGroup single{&features[i],
                             0,
                             false,
                             {},
                             setting_at(study_.costs.stretches, features[i].distance, usual_costs),
                             digs.empty() ? HUGE_VAL : dug_at[study_.joints->of_feature[i]]};
    values = {central_mean(single, "depth") / std::max(central_mean(single, "wall"), 1e-9)};
    for (const random::Variable& variable : study_.variables) {
      if (variable.mean_from_row) values.push_back(stated_row_value(features[i], variable).value());
      if (!variable.spread_from_row) continue;
      const random::Distribution own = row_distribution(features[i], variable);
      values.insert(values.end(), {own.mean, own.sd});
    }
    values.insert(values.end(),
                  {single.failure_costs.leak, single.failure_costs.burst, single.dug_at});
    DefectGroup& group = known.try_emplace(values, single).first->second;
    group.count += 1;
    group.members.push_back(i);
  }
  for (auto& [key, group] : known) groups_.push_back(std::move(group));
}

int DefectGroups::row_of(std::string_view variable) const {
  if (const int role = role::of(variable); role < role::count) return role;
  return row::first_extra +
         static_cast<int>(std::find(extras_.begin(), extras_.end(), variable) - extras_.begin());
}

double DefectGroups::central_mean(const DefectGroup& group, std::string_view variable) const {
  const random::Variable* found = study_.find(variable);
  if (found == nullptr) return 1;
  return found->mean_from_row ? stated_row_value(*group.feature, *found).value()
                              : found->central_mean();
}

std::shared_ptr<const YearlyPressure> DefectGroups::yearly_pressure(
    const random::Distribution& pressure) const {
  if (yearly_pressures_.size() == tuning::most_pressures_kept) yearly_pressures_.clear();
  const auto [kept, is_new] = yearly_pressures_.try_emplace(
      {pressure.mean, pressure.sd, pressure.lower, pressure.upper, pressure.position});
  if (is_new) {
    if (random::Marginal marginal(pressure); !marginal.is_constant())
      kept->second = std::make_shared<const YearlyPressure>(std::move(marginal));
  }
  return kept->second;
}

Burst DefectGroups::burst() const { return {model_, sampled_formula, this}; }

double DefectGroups::formula(std::vector<double>& values, double wall, double depth,
                             double length) const {
  for (std::size_t i = 0; i < values.size(); ++i) {
    // A defect through the wall has leaked already, and the formula need not cope with it.
    if (variable_rows_[i] == role::depth) values[i] = std::min(depth, wall * (1 - 1e-9));
    if (variable_rows_[i] == role::length) values[i] = length;
  }
  return (*formula_)(values);
}

double DefectGroups::sampled_formula(const void* owner, int lane, double depth, double length) {
  const auto& self = *static_cast<const DefectGroups*>(owner);
  const Block& x = self.formula_samples_;
  for (std::size_t i = 0; i < self.formula_values_.size(); ++i) {
    self.formula_values_[i] = x[self.variable_rows_[i]][lane];
  }
  const double pressure = self.formula(self.formula_values_, x[role::wall][lane], depth, length);
  if (std::isnan(pressure)) {
    reliability::report_nan("failure.formula", random::names_of(self.study_.variables),
                            self.formula_values_);
  }
  return std::clamp(pressure, -1e30, 1e30);
}

Criterion DefectGroups::criterion(const DefectGroup& group, int rule_index) const {
  const pipe::RepairRule& rule = study_.rules.at(rule_index);
  Criterion criterion;
  criterion.pipe = {rule.diameter.value_or(central_mean(group, "diameter")),
                    rule.wall.value_or(central_mean(group, "wall")),
                    rule.yield_strength.value_or(central_mean(group, "yield_strength")),
                    rule.tensile_strength.value_or(central_mean(group, "tensile_strength"))};
  criterion.least_pressure = rule.safety_factor * rule.maop;
  criterion.greatest_depth = rule.max_depth * criterion.pipe.wall;
  if (!pipe::has_strength_curve(model_) && model_ != Model::leak_only) {
    criterion.table_length = tuning::repair_table_middle * criterion.pipe.wall;
    criterion.table = repair_table(group, criterion);
  }
  return criterion;
}

const double* DefectGroups::repair_table(const DefectGroup& group,
                                         const Criterion& criterion) const {
  const pipe::Pipe<>& known = criterion.pipe;
  std::vector<double> values;
  for (std::size_t i = 0; i < variable_rows_.size(); ++i) {
    switch (variable_rows_[i]) {
      case role::diameter:
        values.push_back(known.diameter);
        break;
      case role::wall:
        values.push_back(known.wall);
        break;
      case role::yield_strength:
        values.push_back(known.yield_strength);
        break;
      case role::tensile_strength:
        values.push_back(known.tensile_strength);
        break;
      case role::depth:
      case role::length:
        values.push_back(0);
        break;
      default:
        values.push_back(central_mean(group, study_.variables[i].name));
    }
  }
  std::vector<double> key = values;
  key.insert(key.end(), {criterion.least_pressure, criterion.greatest_depth});
  std::vector<double>& table = repair_tables_[key];
  if (!table.empty()) return table.data();

  for (int i = 0; i <= Criterion::table_size; ++i) {
    const double length = criterion.table_length * std::max(i + 0.0, 1e-6) /
                          std::max(Criterion::table_size - i + 0.0, 0.5);
    // The table runs to lengths that no defect has, so a NaN here only means no repair. One at a
    // size that a defect does reach is reported when its own failure pressure is worked out.
    const auto is_called = [&](double depth) {
      const double pressure = formula_ ? formula(values, known.wall, depth, length)
                                       : pipe::failure_pressure(model_, known, {depth, length});
      return pressure <= criterion.least_pressure;
    };
    const double depth =
        random::bisect(is_called, 0, criterion.greatest_depth, tuning::repair_depth_bits);
    table.push_back(depth == 0 ? -10 * known.wall : depth);
  }
  return table.data();
}

bool DefectGroups::is_repaired_at_once(const DefectGroup& group, int rule) const {
  if (!study_.repair_at_once || group.is_new || group.dug_at == 0) return false;
  Sizes listed{};
  listed.depth.fill(central_mean(group, "depth"));
  listed.length.fill(central_mean(group, "length"));
  std::array<Lanes, 3> margins{};
  kernel().repair_margins(model_, criterion(group, rule), listed, margins.data());
  const bool is_long = pipe::has_branches(model_) && margins[2][0] > 0;
  return margins[is_long ? 1 : 0][0] >= 0;
}

}  // namespace pipebound::planning
