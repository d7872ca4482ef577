#include "io/summary/dig_results.hpp"
#include "io/summary/json_values.hpp"
#include "io/text/dates.hpp"
#include "pipebound/io/study_results.hpp"
#include "pipebound/planning/derived.hpp"

namespace pipebound::io {
namespace {

using planning::Bounds;
using planning::Estimate;
using planning::Study;
using planning::Value;

template <class Enum, class Names>
std::string name_in(const Names& names, Enum value) {
  return std::string(names.at(static_cast<std::size_t>(value)));
}

void put_estimate(const Estimate& estimate, Json& json) {
  json["value"] = estimate.value;
  json["se"] = estimate.se;
  json["status"] = name_in(reliability::status_names, estimate.status);
}

Json value_json(const Value& value) {
  Json json = object_with_room(5);
  put_estimate(value, json);
  Json& at = json["at"] = object_with_room(value.at.size());
  for (const auto& [name, number] : value.at) at[name] = number;
  if (const auto& enclosure = value.enclosure) {
    if (enclosure->outer) json["outer"] = *enclosure->outer;
    json["enclosure"] = name_in(planning::enclosure_outcome_names, enclosure->outcome);
    if (!enclosure->why.empty()) json["why"] = enclosure->why;
  }
  if (value.breakdown) {
    Json& parts = json["parts"] = object_with_room(4);
    parts["inspection"] = estimate_json(value.breakdown->inspection);
    parts["repair"] = estimate_json(value.breakdown->repair);
    parts["failure"] = estimate_json(value.breakdown->failure);
    if (value.breakdown->digs > 0) parts["digs"] = estimate_json({value.breakdown->digs});
  }
  if (const auto& peak = value.peak) {
    json["peak"] = {
        {"from", peak->from},
        {"to", peak->to},
        {"year", peak->year},
        {"of", name_in(planning::failure_kind_names, peak->kind)},
        {"rate_per_km", peak->rate_per_km},
        {"rate_per_km_se", value.value > 0 ? peak->rate_per_km * value.se / value.value : 0}};
  }
  return json;
}

/// The lower bound is that of the upper Pf.
Json index_json(const Bounds& pf) {
  const auto index = [](const Estimate& side) {
    const auto found = planning::reliability_index(side);
    return found ? estimate_json(*found) : Json();
  };
  return {{"lower", index(pf.upper)}, {"nominal", index(pf.nominal)}, {"upper", index(pf.lower)}};
}

Json history_json(const Study& study, const std::vector<planning::HistoryPoint>& history,
                  bool bounded) {
  Json list = Json::array();
  for (const auto& [time, pf, failures, max_pf, rate] : history) {
    Json point{{"time", time},
               {"pf", bounded ? bounds_json(pf) : Json{{"nominal", estimate_json(pf.nominal)}}}};
    if (bounded) point["reliability_index"] = index_json(pf);
    if (failures) point["failures"] = bounds_json(*failures);
    if (max_pf) point["worst_defect_pf"] = point["max_pf"] = bounds_json(*max_pf);
    if (const auto per_km = bounded ? planning::pf_per_km(study, pf) : std::nullopt)
      point["pf_per_km"] = bounds_json(*per_km);
    if (rate) point["rate"] = estimate_json(*rate);
    if (const auto per_km = rate ? planning::rate_per_km(study, *rate) : std::nullopt)
      point["rate_per_km"] = estimate_json(*per_km);
    list.push_back(std::move(point));
  }
  return list;
}

/// Column by column, since a tally is long.
Json features_json(const std::vector<Estimate>& by_feature) {
  std::vector<double> values;
  std::vector<double> errors;
  for (const Estimate& pf : by_feature) {
    values.push_back(pf.value);
    errors.push_back(pf.se);
  }
  return {{"pf", values}, {"se", errors}};
}

Json case_json(const Study& study, const planning::Case& study_case) {
  Json json{{"model", model_name(study, study_case.model)},
            {"imprecision", study_case.level},
            {"evaluations", study_case.evaluations},
            {"method", name_in(reliability::method_names, study_case.method)},
            {"directions", study_case.directions}};
  if (study.limits.max_pf && study.extras.tolerable_imprecision) {
    json["tolerable_imprecision"] =
        study_case.tolerable_level ? Json(study_case.tolerable_level->value) : Json();
    if (study_case.tolerable_level) {
      json["tolerable_imprecision_se"] = study_case.tolerable_level->se;
      json["tolerable_imprecision_status"] =
          name_in(reliability::status_names, study_case.tolerable_level->status);
    }
  }
  for (const auto& [variable, pf, cost] : study_case.if_known) {
    Json entry{{"variable", variable}, {"pf", bounds_json(pf)}};
    if (cost) entry["cost"] = bounds_json(*cost);
    json["if_known"].push_back(std::move(entry));
  }
  return json;
}

Json schedule_name_json(const Study& study, const planning::Schedule& schedule) {
  Json json{{"count", schedule.times.size()}, {"times", schedule.times}};
  if (study.run_date) json["dates"] = dates_json(study, schedule.times);
  const std::string& technique = study.techniques.at(schedule.technique).name;
  const std::string& criterion = study.rules.at(schedule.rule).name;
  if (!technique.empty()) json["technique"] = schedule.times.empty() ? "" : technique;
  if (!criterion.empty()) json["criterion"] = schedule.times.empty() ? "" : criterion;
  return json;
}

Json schedule_json(const Study& study, const planning::ScheduleResult& result, bool of_envelope) {
  const auto bounds = [&](const Bounds& found) {
    Json json = bounds_json(found);
    if (!of_envelope) return json;
    json["lower"]["model"] = model_name(study, found.lower.model);
    json["nominal"]["model"] = model_name(study, found.nominal.model);
    json["upper"]["model"] = model_name(study, found.upper.model);
    return json;
  };
  Json json = schedule_name_json(study, result.schedule);
  if (study.joints) put_digs(study, result.programme, json);
  json["admissible"] = planning::is_admissible(result, study.limits);
  if (study.limits.limits_failures())
    json["limits"] = name_in(planning::verdict_names, verdict_on(result, study.limits));
  json["ruled_out"] = result.is_ruled_out;
  json["pf"] = bounds(result.pf);
  json["failures"] = bounds(result.failures);
  if (study.is_line()) json["worst_defect_pf"] = json["max_pf"] = bounds(result.max_pf);
  if (result.cost.nominal.breakdown && !of_envelope)
    json["leaks"] = estimate_json(result.cost.nominal.breakdown->leaks);
  json["repairs"] = bounds(result.repairs);
  json["cost"] = bounds(result.cost);
  if (const auto per_km = planning::pf_per_km(study, result.pf))
    json["pf_per_km"] = bounds(*per_km);
  if (result.peak_rate) json["peak_rate"] = bounds(*result.peak_rate);
  if (result.target_share) json["target_share"] = bounds(*result.target_share);
  if (study.limits.max_interval) json["longest_interval"] = result.longest_interval;
  if (result.regret) json["regret"] = value_json(*result.regret);
  if (study.repair_at_once) json["repaired_at_once"] = result.repaired_at_once;
  if (!result.history.empty())
    json["history"] = history_json(study, result.history, result.history_is_bounded);
  return json;
}

/// What the rules add to the shown schedule's cost, and the risk under their digs alone.
Json rules_effect_json(const Study& study, const planning::PlanCase& study_case) {
  const planning::ScheduleResult& alone = study_case.rules_alone.value();
  const Value& shown = study_case.schedules[planning::shown_schedule(study_case)].cost.upper;
  planning::Limits own = study.limits;
  own.max_interval = study.regulation.value().own_max_interval;
  const Value& cheapest =
      study_case
          .schedules[planning::choose(study_case.schedules, own)
                         .robust.index.value_or(planning::shown_schedule(study_case))]
          .cost.upper;
  const bool is_held_back =
      study_case.recommended && study.choice == planning::ChoiceRule::robust && &cheapest != &shown;
  Json json{{"added_by_interval",
             {{"value", is_held_back ? shown.value - cheapest.value : 0},
              {"se", is_held_back ? std::hypot(shown.se, cheapest.se) : 0}}},
            {"dig_count", alone.schedule.digs.size()},
            {"admissible", planning::is_admissible(alone, study.limits)},
            {"cost", bounds_json(alone.cost)},
            {"pf", bounds_json(alone.pf)},
            {"failures", bounds_json(alone.failures)}};
  if (alone.target_share) json["target_share"] = bounds_json(*alone.target_share);
  return json;
}

Json shortfall_json(const planning::Shortfall& shortfall) {
  using Kind = planning::Quantity::Kind;
  Json json{{"schedule", shortfall.schedule}, {"quantity", nullptr}};
  if (!shortfall.quantity) return json;
  json.update({{"quantity", shortfall.quantity == Kind::pf          ? "pf"
                            : shortfall.quantity == Kind::peak_rate ? "peak_rate"
                                                                    : "target_share"},
               {"limit", shortfall.limit},
               {"variables", shortfall.variables},
               {"workable_imprecision",
                shortfall.workable_level ? estimate_json(*shortfall.workable_level) : Json()}});
  return json;
}

void add_choices(const Study& study, const planning::Plan& plan,
                 const planning::PlanCase& study_case, bool of_envelope, Json& json) {
  const auto& [nominal, robust, regret] = study_case.optima;
  json["optimum"] = {{"nominal", or_null(nominal.index)}, {"robust", or_null(robust.index)}};
  json["ties"] = {{"nominal", nominal.ties}, {"robust", robust.ties}};
  if (study.choice == planning::ChoiceRule::regret) {
    json["optimum"]["regret"] = or_null(regret.index);
    json["ties"]["regret"] = regret.ties;
  }
  json["recommended"] = or_null(study_case.recommended);
  json["shown"] = planning::shown_schedule(study_case);
  json["borderline"] = robust.borderline;
  json["controls_risk"] = study_case.controls_risk;
  if (const auto latest = study_case.latest_next_run)
    json["latest_next_run"] = {{"time", *latest},
                               {"date", or_null(date_after(study.run_date, *latest))}};
  if (study_case.rules_alone) json["rules_effect"] = rules_effect_json(study, study_case);
  for (const auto& result : study_case.schedules) {
    json["schedules"].push_back(schedule_json(study, result, of_envelope));
    if (!result.by_feature.empty()) json["by_feature"] = features_json(result.by_feature);
  }
  for (const planning::Schedule& schedule : plan.dropped)
    json["dropped"].push_back(schedule_name_json(study, schedule));
}

template <class Case, class Pick>
Json spread_at(const Study& study, const std::vector<Case>& cases, std::size_t level,
               const Pick& pick) {
  std::vector<const Bounds*> by_model;
  for (std::size_t c = level; c < cases.size(); c += study.levels.size())
    by_model.push_back(&pick(cases[c]));
  const auto [least, greatest, lower, upper] = planning::spread_of(by_model);
  return {{"codes", {{"lower", estimate_json(least)}, {"upper", estimate_json(greatest)}}},
          {"parameters", {{"lower", estimate_json(lower)}, {"upper", estimate_json(upper)}}}};
}

/// Null where no model bursts.
Json model_error_source(const Study& study) {
  if (study.lacks_model_error()) return "none";
  if (study.models == std::vector{pipe::Model::leak_only}) return {};
  return study.model_error_preset.empty() ? "deck" : study.model_error_preset;
}

}  // namespace

std::string model_name(const Study& study, int model) {
  return study.models.empty() ? "limit_state" : std::string(pipe::name(study.models.at(model)));
}

Json dates_json(const Study& study, const std::vector<double>& times) {
  Json dates = Json::array();
  for (const double time : times) dates.push_back(or_null(date_after(study.run_date, time)));
  return dates;
}

Json estimate_json(const Estimate& estimate) {
  Json json = object_with_room(3);
  put_estimate(estimate, json);
  return json;
}

Json bounds_json(const Bounds& bounds) {
  Json json = object_with_room(3);
  json["lower"] = value_json(bounds.lower);
  json["nominal"] = value_json(bounds.nominal);
  json["upper"] = value_json(bounds.upper);
  return json;
}

Json settings_json(const Study& study) {
  Json json{{"target_cov", study.solver.target_cov},
            {"floor", study.solver.accuracy(false).floor},
            {"floor_with_inspection", study.solver.accuracy(true).floor},
            {"enclose", name_in(planning::enclose_names, study.solver.enclose)},
            {"gap", study.solver.gap},
            {"confidence", planning::outer_confidence},
            {"max_pf", or_null(study.limits.max_pf)},
            {"max_rate", or_null(study.limits.max_rate)}};
  if (!study.limit_state.empty()) return json;
  const planning::Limits& limits = study.limits;
  if (limits.has_targets()) {
    json["targets"] = {{"window", limits.window},
                       {"failures", or_null(limits.per_km.any)},
                       {"leaks", or_null(limits.per_km.leaks)},
                       {"bursts", or_null(limits.per_km.bursts)},
                       {"stretches", limits.stretches.size()}};
  }
  if (limits.max_interval) json["max_interval"] = *limits.max_interval;
  if (limits.digs_per_year) json["digs_per_year"] = *limits.digs_per_year;
  if (study.run_date) json["run_date"] = date_text(*study.run_date);
  json.update({{"years", study.years},
               {"growth_law", name_in(pipe::growth_law_names, study.growth.law)},
               {"rule", name_in(planning::choice_rule_names, study.choice)},
               {"observations", study.observations.size()},
               {"length_km", or_null(study.length_km)},
               {"load",
                {{"renewal", study.load.is_yearly ? "yearly" : "never"},
                 {"survived", or_null(study.load.survived)}}},
               {"model_error", model_error_source(study)}});
  return json;
}

Json forecast_json(const Study& study, const std::vector<planning::ForecastCase>& cases) {
  Json json;
  for (const planning::ForecastCase& study_case : cases) {
    Json entry = case_json(study, study_case);
    if (study.limit_state.empty()) {
      entry["history"] = history_json(study, study_case.history, true);
    } else {
      entry["pf"] = bounds_json(study_case.history[0].pf);
      entry["reliability_index"] = index_json(study_case.history[0].pf);
    }
    if (const auto verdict = verdict_on(study_case, study))
      entry["limits"] = name_in(planning::verdict_names, *verdict);
    if (study_case.peak_rate) entry["peak_rate"] = bounds_json(*study_case.peak_rate);
    if (study_case.target_share) entry["target_share"] = bounds_json(*study_case.target_share);
    if (!study_case.by_feature.empty()) entry["by_feature"] = features_json(study_case.by_feature);
    json["cases"].push_back(std::move(entry));
  }
  for (std::size_t level = 0; study.models.size() > 1 && level < study.levels.size(); ++level) {
    const auto last_pf = [](const planning::ForecastCase& study_case) -> const Bounds& {
      return study_case.history.back().pf;
    };
    json["spread"].push_back(
        {{"imprecision", study.levels[level]}, {"pf", spread_at(study, cases, level, last_pf)}});
  }
  return json;
}

Json plan_json(const Study& study, const planning::Plan& plan) {
  Json json;
  for (const planning::PlanCase& study_case : plan.cases) {
    Json entry = case_json(study, study_case);
    add_choices(study, plan, study_case, false, entry);
    json["cases"].push_back(std::move(entry));
  }
  for (std::size_t level = 0; level < plan.envelope.size(); ++level) {
    const planning::PlanCase& envelope = plan.envelope[level];
    Json entry{{"model", "envelope"}, {"imprecision", envelope.level}};
    add_choices(study, plan, envelope, true, entry);
    json["envelope"].push_back(std::move(entry));
    const int shown = planning::shown_schedule(envelope);
    const auto pf = [shown](const planning::PlanCase& study_case) -> const Bounds& {
      return study_case.schedules[shown].pf;
    };
    const auto cost = [shown](const planning::PlanCase& study_case) -> const Bounds& {
      return study_case.schedules[shown].cost;
    };
    json["spread"].push_back({{"imprecision", envelope.level},
                              {"schedule", shown},
                              {"pf", spread_at(study, plan.cases, level, pf)},
                              {"cost", spread_at(study, plan.cases, level, cost)}});
  }
  const planning::PlanCase& governing = planning::governing_case(plan);
  json["governing"] = {
      {"model", plan.envelope.empty() ? model_name(study, governing.model) : "envelope"},
      {"imprecision", governing.level}};
  if (plan.shortfall) {
    const bool is_envelope = !plan.envelope.empty();
    const auto place = &governing - (is_envelope ? plan.envelope : plan.cases).data();
    json[is_envelope ? "envelope" : "cases"][place]["shortfall"] = shortfall_json(*plan.shortfall);
  }
  for (const planning::ScheduleChange& change : plan.changes) {
    json["schedule_change"].push_back({{"model", model_name(study, change.model)},
                                       {"holds_up_to", change.below},
                                       {"changed_by", change.found ? Json(change.above) : Json()},
                                       {"from", or_null(change.from)},
                                       {"to", or_null(change.to)}});
  }
  return json;
}

int count_open_enclosures(const Json& summary) {
  if (!summary.is_structured()) return 0;
  if (summary.contains("enclosure")) return summary.contains("why") ? 1 : 0;
  int count = 0;
  for (const Json& child : summary) count += count_open_enclosures(child);
  return count;
}

int count_missed(const Json& summary) {
  if (!summary.is_structured()) return 0;
  int count = 0;
  for (auto child = summary.begin(); child != summary.end(); ++child) {
    const bool is_status = summary.is_object() && child.key().ends_with("status");
    count += is_status && *child == "missed" ? 1 : count_missed(*child);
  }
  return count;
}

}  // namespace pipebound::io
