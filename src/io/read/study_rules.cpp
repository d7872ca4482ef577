// Where a rule set and a study meet.
#include <fmt/format.h>

#include <algorithm>

#include "io/listing/remarks.hpp"
#include "io/read/rule_file.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using planning::Location;
using planning::Regulation;
using planning::RuleCondition;

Location read_location(const Node& table, Location location) {
  read_if(table, "class", location.location_class,
          [](const Node& value) { return static_cast<int>(value.integer(1, 4)); });
  read_if(table, "high_consequence", location.high_consequence, &Node::boolean);
  return location;
}

void warn_of_assumed_location(const Node& choice, const Node& line, const planning::RuleSet& set,
                              Warnings& warnings) {
  const auto some = [&](const auto& holds) {
    return std::any_of(set.conditions.begin(), set.conditions.end(), holds);
  };
  if (!line.has("class") && some([](const RuleCondition& one) { return !one.classes.empty(); }))
    warnings.push_back(
        choice.place() +
        ": line.class is not given, so class 4 was taken wherever no stretch gives one");
  const bool asks_area =
      some([](const RuleCondition& one) { return one.high_consequence.has_value(); }) ||
      (set.reassessment && set.reassessment->high_consequence);
  if (!line.has("high_consequence") && asks_area) {
    warnings.push_back(choice.place() +
                       ": line.high_consequence is not given, so a high consequence area was taken "
                       "wherever no stretch says otherwise");
  }
}

/// Names each condition that a listing cannot settle, if it could apply to some defect.
void warn_of_unsettled(const Node& choice, const planning::Study& study,
                       const Regulation& regulation, const std::vector<Location>& locations,
                       Warnings& warnings) {
  for (int i = 0; i < std::ssize(regulation.set.conditions); ++i) {
    const RuleCondition& condition = regulation.set.conditions[i];
    std::vector<std::size_t> rows;
    for (std::size_t k = 0; k < locations.size(); ++k) {
      const std::vector<int>& unsettled = regulation.responses[k].unsettled;
      if (condition.tests_size() ? std::count(unsettled.begin(), unsettled.end(), i) > 0
                                 : condition.applies_at(locations[k]))
        rows.push_back(study.tally ? (*study.tally)[k].row : 0);
    }
    if (rows.empty()) continue;
    warnings.push_back(fmt::format(
        "{}: the listing cannot settle {} ({}){}. That needs {}", choice.place(),
        condition.paragraph, condition.response,
        study.tally && condition.tests_size() ? " for " + rows_text(rows) : "", condition.needs));
  }
}

void hold_plan_to_rules(planning::Study& study) {
  Regulation& regulation = study.regulation.value();
  const auto take_earlier = [](std::optional<double>& time, std::optional<double> other) {
    if (other) time = std::min(time.value_or(HUGE_VAL), *other);
  };
  for (std::size_t i = 0; i < regulation.responses.size(); ++i) {
    const planning::RuleResponse& response = regulation.responses[i];
    planning::Joint& joint = study.joints->all[study.joints->of_feature[i]];
    take_earlier(joint.due, regulation.due(response));
    if (response.foreseen) take_earlier(joint.foreseen, response.years_to_foreseen);
  }
  regulation.own_max_interval = study.limits.max_interval;
  take_earlier(study.limits.max_interval, regulation.max_interval);
}

}  // namespace

void apply_rules(const Node& root, const planning::AssessmentRules& limits, StudyDeck& read,
                 Warnings& warnings) {
  planning::Study& study = read.study;
  const Node choice = root.at("rules");
  Regulation& regulation = study.regulation.emplace(read_rule_file(choice));
  const Node line = root.find("line").value_or(Deck::parse("").root());
  regulation.discovery_date = study.run_date;
  if (const auto discovery = line.find("discovery_date")) {
    regulation.discovery_date = discovery->date();
    regulation.discovery =
        static_cast<double>((discovery->date() - study.run_date.value()).count()) / 365.25;
  }

  const Location usual = read_location(line, {});
  std::vector<planning::Along<Location>> stretches;
  for (const auto& [from, to, node] : read_stretches(root))
    stretches.push_back({from, to, read_location(node, usual)});
  std::vector<Location> locations(study.tally ? study.tally->size() : 1, usual);
  for (std::size_t i = 0; study.tally && i < locations.size(); ++i)
    locations[i] = planning::setting_at(stretches, (*study.tally)[i].distance, usual);
  if (const auto& reassessment = regulation.set.reassessment) {
    const auto applies = [&](const Location& at) {
      return reassessment->high_consequence.value_or(at.high_consequence) == at.high_consequence;
    };
    if (applies(usual) || std::any_of(stretches.begin(), stretches.end(),
                                      [&](const auto& one) { return applies(one.setting); }))
      regulation.max_interval = reassessment->years;
  }

  try {
    regulation.responses = planning::rule_responses(study, limits, regulation.set, locations);
  } catch (const std::domain_error& error) {
    choice.fail(error.what());
  }
  warn_of_assumed_location(choice, line, regulation.set, warnings);
  warn_of_unsettled(choice, study, regulation, locations, warnings);
  if (study.joints) hold_plan_to_rules(study);
}

}  // namespace pipebound::io
