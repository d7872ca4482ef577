#include "planning/estimate/risk_profile.hpp"

#include "planning/estimate/life_sampling.hpp"
#include "planning/estimate/survivors.hpp"
#include "planning/estimate/tuning.hpp"
#include "planning/model/limits.hpp"

namespace pipebound::planning {
namespace {

Question profile_question(const Study& study, const Schedule& schedule) {
  using Kind = Quantity::Kind;
  Question question{schedule, {{Kind::cost, study.years}, {Kind::peak_rate, study.years}}};
  if (study.limits.has_targets()) question.quantities.push_back({Kind::target_share, study.years});
  for (int year = 0; year <= last_dig_year(study, schedule); ++year)
    question.quantities.push_back({Kind::later_failure_cost, static_cast<double>(year)});
  return question;
}

/// The fewest failures of a kind in a year that would reach a limit somewhere.
double least_limit(const Limits& limits, FailureKind kind) {
  double least = limits.per_km.of(kind).value_or(HUGE_VAL);
  for (const auto& stretch : limits.stretches)
    least = std::min(least, stretch.setting.of(kind).value_or(HUGE_VAL));
  return std::min(least * limits.window / 1000,
                  kind == FailureKind::any ? limits.max_rate.value_or(HUGE_VAL) : HUGE_VAL);
}

/// The riskiest defects will be dug up, so the line's totals are no measure of what must be known
/// of the others. Each is held to a share of what the choice turns on: a limit, or the price of a
/// dig. One that is far past that need be known only roughly.
reliability::Tolerances profile_tolerances(const Study& study, const Timeline& timeline) {
  const double cov = study.solver.target_cov;
  const std::vector<double> none(output::first_window + timeline.windows.size(), HUGE_VAL);
  reliability::Tolerances limits{none, none, {}, none, tuning::rough_covs * cov};
  const auto turns_on = [&](int row, double value, double covs) {
    limits.rough_above[row] = std::min(limits.rough_above[row], value);
    limits.each_stratum[row] = covs * cov * limits.rough_above[row];
  };
  for (const Joint& joint : study.joints.value().all) {
    if (joint.cost > 0) turns_on(output::cost, joint.cost, tuning::price_covs);
  }
  turns_on(output::first_window, study.limits.max_pf.value_or(HUGE_VAL), tuning::limit_covs);
  for (std::size_t q = 0; q < timeline.windows_of.size(); ++q) {
    if (!timeline.question.quantities[q].is_rate()) continue;
    for (const int window : timeline.windows_of[q]) {
      const auto kind = static_cast<FailureKind>(timeline.windows[window].counts);
      turns_on(output::first_window + window, least_limit(study.limits, kind), tuning::limit_covs);
    }
  }
  return limits;
}

RiskProfile::Risks risks_from(const Timeline& timeline, const std::vector<Estimate>& outputs) {
  RiskProfile::Risks risks{outputs[output::cost].value};
  const Estimate& repairs = outputs[output::repair_cost];
  for (std::size_t q = 0; q < timeline.windows_of.size(); ++q) {
    const Quantity::Kind kind = timeline.question.quantities[q].kind;
    for (const int window : timeline.windows_of[q]) {
      const Estimate& found = outputs[output::first_window + window];
      const Window::Counts counts = timeline.windows[window].counts;
      if (counts == Window::Counts::cost) {
        risks.cost_avoided.push_back({found.value + repairs.value, found.se + repairs.se});
      } else if (kind == Quantity::Kind::peak_rate || counts != Window::Counts::failures) {
        risks.yearly.at(static_cast<std::size_t>(counts)).push_back(found);
      }
    }
  }
  return risks;
}

}  // namespace

RiskProfile risk_profile(const Study& study, int model, const Variables& variables,
                         const Schedule& schedule, random::Key key) {
  const DefectGroups defect_groups(study, study.models.at(model));
  LifeSampling sampling(defect_groups, profile_question(study, schedule));
  const Timeline& timeline = sampling.timeline();
  const Totals totals(defect_groups, timeline);
  const RiskProfile::Risks harmless = risks_from(timeline, empty_round(timeline).totals);

  // The first group is that of the defects that are repaired at once, which only a dig now spares.
  RiskProfile profile{{harmless},
                      std::vector<std::size_t>(study.tally.value().size()),
                      harmless,
                      timeline.inspection_cost};
  profile.groups[0].cost = profile.groups[0].cost_avoided[0].value = study.costs.repair;
  if (totals.members().empty()) return profile;

  for (const Member& member : totals.members()) sampling.add(variables, member, key);
  const reliability::Tolerances of_one_defect = profile_tolerances(study, timeline);
  int rounds = 0;
  const reliability::Round round = sampling.refine(
      [&](const reliability::Round& so_far) {
        // The sampler adapts to the outputs whose totals have a tolerance.
        reliability::Tolerances limits = of_one_defect;
        const double easing = std::exp2(std::max(++rounds - tuning::strict_profile_rounds, 0));
        limits.rough_share *= easing;
        for (std::size_t row = 0; row < limits.totals.size(); ++row) {
          limits.each_stratum[row] *= easing;
          limits.totals[row] =
              std::max(limits.each_stratum[row], limits.rough_share * so_far.totals[row].value);
        }
        return limits;
      },
      key.with(2));
  if (study.load.survived) check_survival(totals.members(), round);
  for (std::size_t i = 0; i < totals.members().size(); ++i) {
    const auto& [group, weight] = totals.members()[i];
    if (group->is_new) {
      profile.new_defects = risks_from(timeline, round.strata[i]);
      continue;
    }
    for (const std::size_t feature : group->members)
      profile.group_of[feature] = profile.groups.size();
    profile.groups.push_back(
        risks_from(timeline, reliability::scaled(round.strata[i], 1 / weight)));
  }
  profile.evaluations = round.evaluations;
  return profile;
}

}  // namespace pipebound::planning
