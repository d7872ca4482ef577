#include <algorithm>

#include "io/assessment_files.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

void read_partial_factors(const Node& keys, planning::AssessmentRules& rules) {
  check_keys(keys, "assessment.dnv");
  pipe::PartialFactorRule& rule = rules.dnv.emplace();
  if (const auto node = keys.find("safety_class")) {
    rule.safety_class = static_cast<pipe::SafetyClass>(node->choice(pipe::safety_class_names));
  }
  if (const auto node = keys.find("sizing")) {
    rule.absolute_sizing = node->choice({"relative", "absolute"}) == 1;
  }
  if (const auto node = keys.find("gamma_m")) rule.gamma_m = node->between(0.1, 1);
  if (const auto node = keys.find("gamma_d")) rule.gamma_d = node->between(1, 3);
  if (const auto node = keys.find("epsilon_d")) rule.epsilon_d = node->between(0, 5);
  if (const auto node = keys.find("sizing_sd")) {
    const bool needs_tables = !rule.gamma_d || !rule.epsilon_d;
    rules.dnv_sizing_sd =
        node->between(0, needs_tables ? pipe::PartialFactorRule::largest_sizing_sd : 0.5);
  }
}

}  // namespace

planning::AssessmentRules read_repair_limits(const Node& root, const planning::Study& study) {
  planning::AssessmentRules rules;
  if (root.has("repair") && study.rules.front().safety_factor > 1) {
    rules.safety_factor = study.rules.front().safety_factor;
  }
  const auto keys = root.find("assessment");
  if (const auto node = keys ? keys->find("safety_factor") : std::nullopt) {
    if (const auto slip = design_factor_slip(*node)) node->fail(*slip);
    rules.safety_factor = node->between(1, 10);
  }
  constexpr double usual_max_depth = 0.8;
  rules.repair = root.has("repair") ? study.rules.front()
                                    : pipe::RepairRule{"", 0, rules.safety_factor, usual_max_depth};
  return rules;
}

AssessmentDeck read_assessment_deck(const Deck& deck, Warnings& warnings) {
  AssessmentDeck result{read_study(deck, Purpose::assess, warnings), {}};
  const planning::Study& study = result.read.study;
  planning::AssessmentRules& rules = result.rules = read_repair_limits(deck.root(), study);
  if (const auto& tally = result.read.tally) {
    for (const Tally::Row& row : tally->fates) {
      if (row.outside_codes) rules.outside_codes.insert(row.number);
    }
  }
  if (std::count(study.models.begin(), study.models.end(), pipe::Model::dnv_rp_f101) > 0) {
    rules.dnv.emplace();
  }

  if (deck.root().has("profile")) read_profiles(deck.root(), result, warnings);

  if (deck.root().has("rules")) {
    apply_rules(deck.root(), rules, result.read, warnings);
    for (std::size_t i = 0; i < study.regulation->responses.size(); ++i) {
      if (study.regulation->responses[i].met)
        rules.due_by_regulation.insert(study.tally ? (*study.tally)[i].row : 0);
    }
  }

  const auto keys = deck.root().find("assessment");
  if (!keys) return result;
  check_keys(*keys, "assessment");
  if (const auto node = keys->find("dig_list")) {
    result.dig_list = static_cast<std::size_t>(node->integer(1, table_limits::rows));
  }
  if (const auto node = keys->find("dnv")) read_partial_factors(*node, rules);
  return result;
}

}  // namespace pipebound::io
