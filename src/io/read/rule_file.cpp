#include "io/read/rule_file.hpp"

#include <fmt/core.h>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"
#include "io/text/dates.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

std::string read_wording(const Node& node) {
  if (trim(node.string()).empty()) node.fail("this must not be empty");
  return node.string();
}

double read_pressure_ratio(const Node& node) { return node.between(0.1, 10); }

/// A bare 180 would be read as years.
double read_deadline(const Node& node) {
  constexpr double longest = 30;
  if (node.non_negative(Dimension::time) > longest)
    node.fail("this is more than 30 years; write a unit, as in \"180 days\"");
  return node.number(Dimension::time);
}

planning::RuleCondition read_rule_condition(const Node& node) {
  check_keys(node, "conditions");
  planning::RuleCondition condition{read_wording(node.at("paragraph")),
                                    read_wording(node.at("response"))};
  read_if(node, "within", condition.within, read_deadline);
  read_if(node, "fpr_below", condition.fpr_below, read_pressure_ratio);
  read_if(node, "fpr_at_most", condition.fpr_at_most, read_pressure_ratio);
  read_if(node, "erf_above", condition.erf_above, read_pressure_ratio);
  read_if(node, "depth_above", condition.depth_above, &Node::fraction);
  read_if(node, "high_consequence", condition.high_consequence, &Node::boolean);
  read_if(node, "needs", condition.needs, read_wording);
  read_if(node, "foreseen_by", condition.foreseen_by, read_wording);
  if (const auto classes = node.find("classes")) {
    for (const Node& one : classes->one_or_many())
      condition.classes.push_back(static_cast<int>(one.integer(1, 4)));
    if (condition.classes.empty())
      classes->fail("give at least one class, or leave this out for all");
  }
  if (condition.needs.empty() && !(condition.within && condition.tests_size())) {
    node.at("paragraph")
        .fail(
            "a condition needs a time, `within`, and a test of depth or pressure; or else "
            "`needs`, which says what a listing cannot settle");
  }
  if (!condition.foreseen_by.empty() && !condition.is_settled())
    node.at("foreseen_by").fail_key("only a condition without `needs` can be foreseen");
  return condition;
}

planning::PressureCut read_pressure_cut(const Node& node) {
  check_keys(node, "pressure_cut");
  planning::PressureCut cut{read_wording(node.at("paragraph"))};
  read_if(node, "share_of_maop", cut.share_of_maop, &Node::open_fraction);
  read_if(node, "failure_pressure_over", cut.failure_pressure_over,
          [](const Node& value) { return value.between(1, 10); });
  read_if(node, "safe_pressure", cut.safe_pressure, &Node::boolean);
  if (!cut.share_of_maop && !cut.failure_pressure_over && !cut.safe_pressure)
    node.fail("give at least one of share_of_maop, failure_pressure_over and safe_pressure");
  return cut;
}

planning::Reassessment read_reassessment(const Node& node) {
  check_keys(node, "reassessment");
  planning::Reassessment interval{read_wording(node.at("paragraph")),
                                  read_deadline(node.at("within"))};
  if (interval.years == 0) node.at("within").fail("this must be above 0");
  read_if(node, "high_consequence", interval.high_consequence, &Node::boolean);
  return interval;
}

Deck open_rule_file(const Node& choice) {
  const std::string name = choice.string() + ".toml";
  if (const auto shipped = shipped_rules().find(name); shipped != shipped_rules().end())
    return Deck::parse(shipped->second, name);
  std::error_code ignored;
  if (!is_regular_file(choice.path(), ignored)) {
    std::vector<std::string_view> names;
    for (const auto& [file, text] : shipped_rules())
      names.push_back(file.substr(0, file.find('.')));
    choice.fail(fmt::format("there is no file {}, and no such set of rules; {}",
                            choice.path().string(), suggest(choice.string(), names)));
  }
  return Deck::read(choice.path());
}

}  // namespace

planning::Regulation read_rule_file(const Node& choice) {
  const Deck file = open_rule_file(choice);
  const Node root = file.root();
  check_keys(root, "rule deck");
  planning::RuleSet set{read_wording(root.at("title")), date_text(root.at("text_date").date())};
  read_if(root, "source", set.source, read_wording);
  for (const Node& note : root.has("notes") ? root.at("notes").one_or_many() : std::vector<Node>{})
    set.notes.push_back(read_wording(note));
  for (const Node& condition : root.at("conditions").one_or_many())
    set.conditions.push_back(read_rule_condition(condition));
  if (set.conditions.empty()) root.at("conditions").fail("give at least one condition");
  read_if(root, "pressure_cut", set.pressure_cut, read_pressure_cut);
  read_if(root, "reassessment", set.reassessment, read_reassessment);
  return {std::move(set), file.sources().front().name, file.sources().front().text};
}

}  // namespace pipebound::io
