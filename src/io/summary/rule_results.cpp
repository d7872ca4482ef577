#include "io/summary/rule_results.hpp"

#include <algorithm>

#include "io/summary/json_values.hpp"
#include "io/text/dates.hpp"

namespace pipebound::io {

namespace {

Json rules_json(const planning::Study& study) {
  const planning::Regulation& regulation = study.regulation.value();
  const planning::RuleSet& set = regulation.set;
  Json json{{"title", set.title},
            {"text_date", set.text_date},
            {"source", set.source},
            {"file", regulation.file_name},
            {"notes", set.notes},
            {"discovery_date", or_null(date_after(regulation.discovery_date, 0))}};
  std::vector<std::size_t> counts(set.conditions.size());
  double lowest_cut = HUGE_VAL;
  for (const planning::RuleResponse& response : regulation.responses) {
    if (response.met) ++counts[*response.met];
    for (const int unsettled : response.unsettled) ++counts[unsettled];
    lowest_cut = std::min(lowest_cut, response.pressure_cut.value_or(HUGE_VAL));
  }
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const planning::RuleCondition& condition = set.conditions[i];
    json["conditions"].push_back({{"paragraph", condition.paragraph},
                                  {"response", condition.response},
                                  {"within", or_null(condition.within)},
                                  {"needs", condition.needs},
                                  {"defects", condition.tests_size() ? Json(counts[i]) : Json()}});
  }
  if (std::isfinite(lowest_cut))
    json["pressure_cut"] = {{"paragraph", set.pressure_cut->paragraph}, {"pressure", lowest_cut}};
  if (regulation.max_interval) {
    json["reassessment"] = {
        {"paragraph", set.reassessment->paragraph},
        {"years", *regulation.max_interval},
        {"date", or_null(date_after(study.run_date, *regulation.max_interval))}};
  }
  return json;
}

}  // namespace

RuleVerdict verdict_on(const planning::Study& study, std::size_t defect, double next_run) {
  const planning::Regulation& regulation = study.regulation.value();
  const planning::RuleResponse& response = regulation.responses[defect];
  const std::vector<planning::RuleCondition>& conditions = regulation.set.conditions;
  RuleVerdict verdict;
  if (response.met) {
    const planning::RuleCondition& met = conditions[*response.met];
    verdict = {met.response, met.paragraph, regulation.due(response),
               date_after(regulation.discovery_date, met.within.value()), response.pressure_cut};
  } else if (response.foreseen && response.years_to_foreseen < next_run) {
    const planning::RuleCondition& foreseen = conditions[*response.foreseen];
    verdict = {"before it meets " + foreseen.paragraph, foreseen.foreseen_by,
               response.years_to_foreseen, date_after(study.run_date, response.years_to_foreseen)};
  }
  for (const int unsettled : response.unsettled)
    verdict.unsettled += (verdict.unsettled.empty() ? "" : "; ") + conditions[unsettled].paragraph;
  return verdict;
}

void add_rules(const planning::Study& study, Results& results) {
  results.summary["rules"] = rules_json(study);
  results.sources.push_back({study.regulation->file_name, study.regulation->file_text});
}

}  // namespace pipebound::io
