#include "planning/assess/assessment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <tuple>

#include "pipebound/reliability/expression.hpp"
#include "planning/assess/rule_responses.hpp"
#include "planning/model/stated_means.hpp"

namespace pipebound::planning {
namespace {

using pipe::Model;

/// When a condition that stays true once it is true first holds. Only the present is tried unless
/// the defect `grows`.
template <class Condition>
std::optional<double> first_year(bool grows, const Condition& holds) {
  if (holds(0)) return 0;
  if (!grows || !holds(assessment_horizon)) return std::nullopt;
  double before = 0;
  double after = assessment_horizon;
  while (after - before > 1e-7) {
    const double middle = (before + after) / 2;
    (holds(middle) ? after : before) = middle;
  }
  return after;
}

std::optional<double> earlier_year(std::optional<double> a, std::optional<double> b) {
  return a && b ? std::min(a, b) : std::max(a, b);
}

/// B31G lets no flow stress exceed the tensile strength, where that is known.
pipe::Pipe<> with_capped_flow_stress(Model model, pipe::Pipe<> pipe) {
  const pipe::ModelFacts& facts = pipe::facts(model);
  if (pipe.tensile_strength > 0 && facts.flow_factor > 0) {
    pipe.yield_strength = std::min(pipe.yield_strength,
                                   (pipe.tensile_strength - facts.flow_margin) / facts.flow_factor);
  }
  return pipe;
}

/// By a built-in model, once the defect that was `found` has come to another size.
double coded_pressure(Model model, const pipe::Pipe<>& stated, const DefectAssessment& found,
                      const pipe::Defect<>& size) {
  const pipe::Pipe<> pipe = with_capped_flow_stress(model, stated);
  if (model != Model::effective_area) return pipe::failure_pressure(model, pipe, size);
  return found.effective_area.value().pressure_after(
      pipe, {size.depth - found.defect.depth, size.length - found.defect.length});
}

class Assessor {
 public:
  Assessor(const Study& study, const AssessmentRules& rules) : study_(study), rules_(rules) {
    if (!study.formula.empty()) formula_.emplace(study.formula, random::names_of(study.variables));
  }

  DefectAssessment assess(const pipe::Feature& feature) {
    const StatedMeans means(study_, feature);
    DefectAssessment found;
    found.pipe = stated_pipe(means);
    const bool starts_intact = pipe::facts(study_.growth.law).starts_intact;
    const auto profiled = rules_.profiles.find(feature.row);
    const pipe::Profile* profile = profiled != rules_.profiles.end() ? &profiled->second : nullptr;
    found.defect = {means.at("depth", !starts_intact), means.at("length", needs_size())};
    if (profile != nullptr)
      found.defect.depth = std::max(found.defect.depth, pipe::extent_of(*profile).depth);
    if (any_model([](Model model) { return model == Model::effective_area; })) {
      found.effective_area.emplace(with_capped_flow_stress(Model::effective_area, found.pipe),
                                   found.defect, profile, means.equivalent_defect());
    }
    found.maop = rules_.repair.maop > 0 ? rules_.repair.maop : means.find("pressure");
    formula_values_.clear();
    if (formula_) {
      for (const auto& variable : study_.variables)
        formula_values_.push_back(means.at(variable.name));
    }

    for (std::size_t index = 0; index < study_.models.size(); ++index) {
      const CodeAssessment& code = found.codes.emplace_back(by_code(index, means, found));
      found.erf = std::max(found.erf, code.erf);
      found.years_to_repair = earlier_year(found.years_to_repair, code.years_to_repair);
      found.years_to_failure = earlier_year(found.years_to_failure, code.years_to_failure);
      if (code.outside_range) found.status = DefectStatus::outside_range;
    }
    if (found.years_to_repair == 0.0 || rules_.due_by_regulation.contains(feature.row))
      found.status = std::min(found.status, DefectStatus::repair_now);
    if (rules_.outside_codes.contains(feature.row)) found.status = DefectStatus::outside_codes;
    if (found.years_to_failure == 0.0) found.status = DefectStatus::failed;
    if (rules_.dnv) add_partial_factors(*rules_.dnv, found);
    return found;
  }

  RuleResponse respond_to(const RuleSet& set, const Location& location,
                          const pipe::Feature& feature) {
    const DefectAssessment now = assess(feature);
    const StatedMeans means(study_, feature);
    const auto tests_pressure = [](const RuleCondition& condition) {
      return condition.tests_pressure();
    };
    if ((set.pressure_cut ||
         std::any_of(set.conditions.begin(), set.conditions.end(), tests_pressure)) &&
        !now.erf)
      throw std::domain_error(
          "these rules need a failure pressure and a repair.maop or a pressure");
    const std::optional<double> depth_rate = means.depth_rate();
    const double length_rate = means.at("length_rate");
    const auto after = [&](double years) {
      return severity_of(now, grown_by(now, depth_rate.value_or(0), length_rate, years));
    };
    return respond(set, location, after(0), [&](const RuleCondition& condition) {
      return first_year(depth_rate.has_value(),
                        [&](double years) { return condition.holds_for(after(years)); });
    });
  }

 private:
  pipe::Defect<> grown_by(const DefectAssessment& now, double depth_rate, double length_rate,
                          double years) const {
    return {now.defect.depth + depth_rate * pipe::clock(study_.growth, years),
            now.defect.length + length_rate * years};
  }

  Severity severity_of(const DefectAssessment& now, const pipe::Defect<>& size) {
    const pipe::Pipe<> pipe = operators_pipe(now.pipe);
    Severity worst{size.depth / pipe.wall, std::numeric_limits<double>::max(), 0,
                   now.maop.value_or(0)};
    for (const Model model : study_.models) {
      if (model == Model::leak_only || !now.maop) continue;
      const double fpr = strength(model, pipe, now, size) / *now.maop;
      worst.fpr = std::min(worst.fpr, fpr);
      worst.erf =
          std::max(worst.erf, rules_.safety_factor / (pipe::facts(model).modelling_factor * fpr));
    }
    return worst;
  }

  template <class Predicate>
  bool any_model(const Predicate& holds) const {
    return std::any_of(study_.models.begin(), study_.models.end(), holds);
  }

  bool needs_size() const { return rules_.dnv || any_model(pipe::is_built_in); }

  pipe::Pipe<> stated_pipe(const StatedMeans& means) const {
    const pipe::Pipe<> stated{
        means.at("diameter", needs_size()), means.at("wall"),
        means.at("yield_strength", any_model(pipe::uses_yield_strength)),
        means.at("tensile_strength", rules_.dnv || any_model(pipe::uses_tensile_strength))};
    if (needs_size() && stated.diameter <= 2 * stated.wall) {
      throw std::domain_error(fmt::format("a wall of {:g} mm does not fit in a diameter of {:g} mm",
                                          stated.wall, stated.diameter));
    }
    return stated;
  }

  /// Some formulas leave strength in a pipe that is holed; here it has none.
  double strength(Model model, const pipe::Pipe<>& pipe, const DefectAssessment& found,
                  const pipe::Defect<>& defect) {
    if (defect.depth >= pipe.wall) return 0;
    if (model != Model::custom) return coded_pressure(model, pipe, found, defect);
    for (const auto& [name, value] : {std::pair{"depth", defect.depth},
                                      {"length", defect.length},
                                      {"diameter", pipe.diameter},
                                      {"wall", pipe.wall},
                                      {"yield_strength", pipe.yield_strength},
                                      {"tensile_strength", pipe.tensile_strength}}) {
      const random::Variable* variable = study_.find(name);
      if (variable != nullptr) formula_values_[variable - study_.variables.data()] = value;
    }
    const double pressure = (*formula_)(formula_values_);
    if (std::isnan(pressure)) {
      throw std::domain_error(
          fmt::format("failure.formula has no value at a depth of {:g} mm", defect.depth));
    }
    return std::max(pressure, 0.0);
  }

  /// The pipe that the operator calculates the repair criterion with.
  pipe::Pipe<> operators_pipe(const pipe::Pipe<>& stated) const {
    const pipe::RepairRule& rule = rules_.repair;
    return {rule.diameter.value_or(stated.diameter), rule.wall.value_or(stated.wall),
            rule.yield_strength.value_or(stated.yield_strength),
            rule.tensile_strength.value_or(stated.tensile_strength)};
  }

  CodeAssessment by_code(std::size_t index, const StatedMeans& means, const DefectAssessment& now) {
    const Model model = study_.models[index];
    CodeAssessment code;
    code.outside_range =
        now.defect.depth > pipe::facts(model).deepest_in_range * now.pipe.wall * (1 + 1e-12);
    if (model != Model::leak_only) {
      code.failure_pressure = strength(model, now.pipe, now, now.defect);
      code.safe_pressure =
          pipe::facts(model).modelling_factor * *code.failure_pressure / rules_.safety_factor;
      if (now.maop) code.erf = *code.safe_pressure > 0 ? *now.maop / *code.safe_pressure : HUGE_VAL;
    }

    const std::optional<double> depth_rate = means.depth_rate();
    const double length_rate = means.at("length_rate");
    const auto reaches = [&](const pipe::Pipe<>& pipe, double relative_depth, double pressure) {
      return first_year(depth_rate.has_value(), [&](double years) {
        const pipe::Defect<> grown = grown_by(now, depth_rate.value_or(0), length_rate, years);
        return grown.depth >= relative_depth * pipe.wall * (1 - 1e-12) ||
               strength(model, pipe, now, grown) <= pressure;
      });
    };
    const double load = means.find("pressure").value_or(now.maop.value_or(0));
    code.years_to_failure = reaches(now.pipe, study_.leak_depth, load / means.model_error(index));
    // Where the ERF and the criterion share their factor, the criterion is an ERF of 1.
    const bool is_erf = rules_.repair.safety_factor == rules_.safety_factor;
    const double factor =
        rules_.repair.safety_factor / (is_erf ? pipe::facts(model).modelling_factor : 1);
    code.years_to_repair =
        reaches(operators_pipe(now.pipe), rules_.repair.max_depth, factor * now.maop.value_or(0));
    return code;
  }

  void add_partial_factors(const pipe::PartialFactorRule& rule, DefectAssessment& found) const {
    constexpr double usual_magnetic_tool = 0.08;
    const double depth_sd = study_.techniques.empty() ? 0 : study_.techniques.front().depth_sd;
    // An absolute tool measures the wall and the ligament, each with that error.
    const double errors = rule.absolute_sizing ? std::numbers::sqrt2 : 1;
    const double sd = rules_.dnv_sizing_sd.value_or(
        depth_sd > 0 ? errors * depth_sd / found.pipe.wall : usual_magnetic_tool);
    if (sd > pipe::PartialFactorRule::largest_sizing_sd && !(rule.gamma_d && rule.epsilon_d))
      return;
    found.dnv_sizing_sd = sd;
    found.dnv_pressure =
        pipe::partial_factor_pressure(found.pipe, found.defect, sd, rule.factors(sd));
  }

  const Study& study_;
  const AssessmentRules& rules_;
  std::optional<reliability::Expression> formula_;
  std::vector<double> formula_values_;
};

void combine_listed_defects(const std::vector<pipe::Feature>& features,
                            const pipe::PartialFactorRule& rule,
                            std::vector<DefectAssessment>& defects) {
  std::vector<pipe::PlacedDefect> placed;
  std::vector<DefectAssessment*> owners;
  for (std::size_t i = 0; i < features.size(); ++i) {
    const pipe::Feature& feature = features[i];
    if (!feature.distance || !defects[i].dnv_sizing_sd) continue;
    placed.push_back({defects[i].pipe, defects[i].defect, *defects[i].dnv_sizing_sd,
                      1000 * *feature.distance, feature.clock, feature.width.value_or(0)});
    owners.push_back(&defects[i]);
  }
  const std::vector<pipe::Combination> combined = pipe::combine_neighbours(placed, rule);
  for (std::size_t i = 0; i < owners.size(); ++i) owners[i]->dnv_combined = combined[i];
}

/// By status, then by how soon anything is due, then by ERF, then by depth.
std::vector<std::size_t> order_for_digging(const std::vector<DefectAssessment>& defects) {
  std::vector<std::tuple<DefectStatus, double, double, double, std::size_t>> keys;
  for (const DefectAssessment& found : defects) {
    keys.emplace_back(
        found.status,
        earlier_year(found.years_to_repair, found.years_to_failure).value_or(HUGE_VAL),
        -found.erf.value_or(0), -found.defect.depth / found.pipe.wall, keys.size());
  }
  std::sort(keys.begin(), keys.end());
  std::vector<std::size_t> order;
  for (const auto& key : keys) order.push_back(std::get<std::size_t>(key));
  return order;
}

}  // namespace

std::vector<double> pressure_by_percent_depth(Model model, const DefectAssessment& found) {
  if (!pipe::is_built_in(model)) return {};
  std::vector<double> pressures;
  for (int percent = 0; percent <= std::lround(100 * pipe::facts(model).deepest_in_range);
       ++percent) {
    const pipe::Defect<> deepened{found.pipe.wall * percent / 100, found.defect.length};
    pressures.push_back(coded_pressure(model, found.pipe, found, deepened));
  }
  return pressures;
}

std::vector<bool> are_past_criterion(const Study& study, const AssessmentRules& rules,
                                     const std::vector<pipe::Feature>& features) {
  Assessor assessor(study, rules);
  std::vector<bool> are_past;
  for (const pipe::Feature& feature : features) {
    try {
      const DefectAssessment found = assessor.assess(feature);
      are_past.push_back(!feature.depth || found.status != DefectStatus::acceptable ||
                         found.erf > 1.0);
    } catch (const std::domain_error&) {
      are_past.push_back(true);
    }
  }
  return are_past;
}

std::vector<RuleResponse> rule_responses(const Study& study, const AssessmentRules& rules,
                                         const RuleSet& set,
                                         const std::vector<Location>& locations) {
  Assessor assessor(study, rules);
  std::vector<RuleResponse> responses;
  for (std::size_t i = 0; i < locations.size(); ++i)
    responses.push_back(
        assessor.respond_to(set, locations[i], study.tally ? study.tally->at(i) : pipe::Feature()));
  return responses;
}

Assessment assess(const Study& study, const AssessmentRules& rules) {
  const std::vector<pipe::Feature> one_defect(1);
  const std::vector<pipe::Feature>& features = study.tally ? *study.tally : one_defect;
  Assessor assessor(study, rules);
  Assessment assessment;
  assessment.defects.reserve(features.size());
  for (const pipe::Feature& feature : features)
    assessment.defects.push_back(assessor.assess(feature));
  if (rules.dnv) combine_listed_defects(features, *rules.dnv, assessment.defects);

  assessment.dig_order = order_for_digging(assessment.defects);
  std::size_t rank = 0;
  for (const std::size_t index : assessment.dig_order) assessment.defects[index].rank = ++rank;
  return assessment;
}

}  // namespace pipebound::planning
