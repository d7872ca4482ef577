// Where a deck and its listing meet.
#include <fmt/format.h>

#include <algorithm>

#include "io/listing/pipe_values.hpp"
#include "io/read/physical_sense.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using pipe::Feature;

/// Warns if the deck's `key` puts `stated` in the place of a column that says otherwise.
void compare_column(const std::string& key, std::optional<double> stated, std::string_view variable,
                    Tally& tally) {
  if (!stated) return;
  std::vector<std::size_t> rows;
  double least = HUGE_VAL;
  double most = 0;
  for (const Feature& feature : tally.features) {
    const double listed = planning::row_value(feature, variable).value_or(*stated);
    if (std::abs(listed - *stated) <= agreement_tolerance * *stated) continue;
    rows.push_back(feature.row);
    least = std::min(least, listed);
    most = std::max(most, listed);
  }
  if (rows.empty()) return;
  tally.warn(fmt::format("{}: the deck's {} of {:.4g} {} overrides the listing's {} of {:.4g}{}",
                         rows_text(rows), key, *stated, unit_symbols(dimension_of(variable))[0],
                         variable, least, most > least ? fmt::format(" to {:.4g}", most) : ""));
}

void warn_of_overrides(const planning::Study& study, Tally& tally) {
  for (const random::Variable& variable : study.variables) {
    if (variable.mean_from_row || dimension_of(variable.name) == Dimension::none) continue;
    compare_column("variables." + variable.name, variable.central_mean(), variable.name, tally);
  }
  for (const pipe::RepairRule& rule : study.rules) {
    if (rule.maop > 0) compare_column("repair.maop", rule.maop, "pressure", tally);
    compare_column("repair.nominal.wall", rule.wall, "wall", tally);
    compare_column("repair.nominal.diameter", rule.diameter, "diameter", tally);
    compare_column("repair.nominal.yield_strength", rule.yield_strength, "yield_strength", tally);
    compare_column("repair.nominal.tensile_strength", rule.tensile_strength, "tensile_strength",
                   tally);
  }
}

/// The rows that are set aside, with the most severe value in the place of each that they lack.
std::vector<Feature> completed_severely(const Tally& tally) {
  constexpr double whole_joint = 12'000;
  Feature severest = tally.features.front();
  for (const Feature& feature : tally.features) {
    for (const PipeField& field : pipe_fields) {
      auto& value = severest.*field.member;
      if (value && feature.*field.member) value = field.severer(*value, *(feature.*field.member));
    }
  }
  std::vector<Feature> completed = tally.set_aside;
  for (Feature& feature : completed) {
    for (const PipeField& field : pipe_fields) {
      if (!(feature.*field.member)) feature.*field.member = severest.*field.member;
    }
    if (!feature.length) feature.length = whole_joint;
    if (!feature.depth && feature.relative_depth && feature.wall) {
      feature.depth = *feature.relative_depth * *feature.wall;
    }
  }
  return completed;
}

}  // namespace

void apply_stated_wall(double wall, Tally& tally) {
  for (std::vector<Feature>* features : {&tally.features, &tally.set_aside}) {
    for (Feature& feature : *features) {
      if (!tally.fate_of(feature.row).depth_is_share) continue;
      feature.depth = feature.relative_depth.value() * wall;
      for (std::optional<double>* fitted : {&feature.fitted_depth, &feature.fitted_depth_sd,
                                            &feature.depth_rate, &feature.depth_rate_sd}) {
        if (*fitted) **fitted *= wall / feature.wall.value_or(wall);
      }
    }
  }
}

void compare_with_listing(const Node& root, const planning::Study& study, Tally& tally) {
  warn_of_overrides(study, tally);
  if (tally.set_aside.empty()) return;
  planning::AssessmentRules rules = read_repair_limits(root, study);
  for (const pipe::RepairRule& rule : study.rules) {
    rules.repair.safety_factor = std::max(rules.repair.safety_factor, rule.safety_factor);
    rules.repair.max_depth = std::min(rules.repair.max_depth, rule.max_depth);
  }
  warn_of_deep_rows(planning::are_past_criterion(study, rules, completed_severely(tally)),
                    "past the repair criterion today", tally);
}

}  // namespace pipebound::io
