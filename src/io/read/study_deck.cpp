#include <fmt/core.h>

#include <algorithm>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using planning::Study;

void read_failure(const Node& node, Study& study) {
  check_keys(node, "failure");
  if (node.has("formula") && !node.has("models")) study.models = {pipe::Model::custom};
  for (const Node& name :
       study.models.empty() ? node.at("models").one_or_many() : std::vector<Node>{}) {
    const auto model = static_cast<pipe::Model>(name.choice(pipe::model_names, "failure model"));
    if (std::count(study.models.begin(), study.models.end(), model) > 0)
      name.fail("this model is listed twice");
    study.models.push_back(model);
  }
  if (study.models.empty()) node.at("models").fail("give at least one model");
  if (std::count(study.models.begin(), study.models.end(), pipe::Model::custom) > 0) {
    study.formula = node.at("formula").string();
    if (study.formula.empty()) node.at("formula").fail("the formula is empty");
  } else if (node.has("formula")) {
    node.at("formula").fail_key("add \"custom\" to models to use this formula");
  }
  if (const auto depth = node.find("leak_depth")) {
    study.leak_depth = depth->fraction();
    if (study.leak_depth == 0) depth->fail("leak_depth must be above 0");
  }
}

pipe::Growth read_growth_law(const Node& node) {
  pipe::Growth growth;
  check_keys(node, "growth");
  growth.law =
      static_cast<pipe::GrowthLaw>(node.at("law").choice(pipe::growth_law_names, "growth law"));
  const auto& [key, value, least, most] = pipe::facts(growth.law).parameter;
  node.allow_only(key.empty() ? Names{"law"} : Names{"law", key});
  if (!key.empty())
    growth.*value = least > 0 ? node.at(key).between(least, most) : node.at(key).positive();
  return growth;
}

planning::NewDefects read_new_defects(const Node& node) {
  check_keys(node, "new_defects");
  planning::NewDefects born{node.at("rate").non_negative()};
  const auto size = [](const Node& value) { return value.non_negative(Dimension::length); };
  read_if(node, "depth", born.depth, size);
  read_if(node, "length", born.length, size);
  return born;
}

void read_mission(const Node& node, Study& study) {
  check_keys(node, "mission");
  study.years = node.at("years").between(0.01, 500, Dimension::time);
  if (const auto times = node.find("report_times")) {
    study.report_times = read_times(*times, study.years);
    if (study.report_times.empty()) times->fail("give at least one time");
    return;
  }
  constexpr double most_by_default = 30;
  const int step = static_cast<int>(std::ceil(study.years / most_by_default));
  for (int year = step; year < study.years; year += step) study.report_times.push_back(year);
  study.report_times.push_back(study.years);
}

planning::Solver read_solver(const Node& node) {
  check_keys(node, "solver");
  planning::Solver solver;
  read_if(node, "method", solver.method, [](const Node& value) {
    return static_cast<reliability::Method>(value.choice(reliability::method_names));
  });
  read_if(node, "target_cov", solver.target_cov,
          [](const Node& value) { return value.between(1e-4, 0.5); });
  read_if(node, "floor", solver.floor, [](const Node& value) { return value.between(1e-15, 0.1); });
  read_if(node, "max_evaluations", solver.max_evaluations,
          [](const Node& value) { return value.integer(1000, 100'000'000'000); });
  read_if(node, "sub_boxes", solver.sub_boxes,
          [](const Node& value) { return static_cast<int>(value.integer(1, 256)); });
  read_if(node, "enclose", solver.enclose, [](const Node& value) {
    return static_cast<planning::Enclose>(value.choice(planning::enclose_names));
  });
  read_if(node, "gap", solver.gap, [](const Node& value) { return value.between(0.005, 1); });
  return solver;
}

planning::Extras read_extras(const Node& node) {
  check_keys(node, "analysis");
  planning::Extras extras;
  read_if(node, "history", extras.history, &Node::boolean);
  read_if(node, "tolerable_imprecision", extras.tolerable_imprecision, &Node::boolean);
  read_if(node, "schedule_change", extras.schedule_change, &Node::boolean);
  read_if(node, "what_to_measure", extras.what_to_measure, &Node::boolean);
  read_if(node, "answer_only", extras.answer_only, &Node::boolean);
  return extras;
}

void check_answer_only(const Node& root, const Study& study) {
  if (!study.extras.answer_only) return;
  const auto refuse_if = [&](bool is_so, const char* cause) {
    if (is_so) root.at("analysis").at("answer_only").fail_key(cause);
  };
  refuse_if(study.solver.enclose == planning::Enclose::none,
            "schedules are dropped by their outer bounds, so solver.enclose cannot be \"none\"");
  refuse_if(!study.observations.empty(),
            "schedules are dropped by their outer bounds, which do not cover observations");
  refuse_if(study.choice == planning::ChoiceRule::regret,
            "a regret is measured against every schedule, so none can be dropped");
  refuse_if(study.extras.schedule_change,
            "analysis.schedule_change tries other levels, at which a dropped schedule may be best");
}

void read_limit_state(const Node& root, Purpose purpose, Study& study) {
  const Node node = root.at("limit_state");
  if (purpose != Purpose::reliability)
    node.fail("a [limit_state] is for the reliability command; for pipes use failure.formula");
  root.allow_only({"variables", "correlations", "imprecision", "limit_state", "constraint",
                   "analysis", "solver", "sweep", "assumptions"});
  check_keys(node, "limit_state");
  if (root.has("constraint")) root.at("constraint").allow_only({"max_pf"});
  study.limit_state = node.at("expression").string();
  if (study.limit_state.empty()) node.at("expression").fail("the expression is empty");
  study.report_times = {0};
}

void read_pipe(const Node& root, Purpose purpose, StudyDeck& read) {
  Study& study = read.study;
  read_failure(root.at("failure"), study);
  read_if(root, "growth", study.growth, read_growth_law);
  read_if(root, "new_defects", study.new_defects, read_new_defects);
  read_if(root, "load", study.load, read_load);
  if (const auto profile = root.find("profile")) check_keys(*profile, "profile");
  if (purpose != Purpose::assess || root.has("mission")) read_mission(root.at("mission"), study);
  if (const auto tally = root.find("tally")) {
    const std::optional<double> wall = read_stated_wall(root);
    read.tally = read_tally(*tally, {}, wall);
    if (wall) apply_stated_wall(*wall, *read.tally);
    study.tally = read.tally->features;
    study.repair_at_once = read.tally->repair_at_once;
  }
  if (const auto choice = root.find("choice")) {
    check_keys(*choice, "choice");
    study.choice =
        static_cast<planning::ChoiceRule>(choice->at("rule").choice(planning::choice_rule_names));
  }
  read_maintenance(root, purpose, study);
  read_line(root, study);
}

}  // namespace

std::vector<double> read_times(const Node& list, double years) {
  constexpr std::size_t most = 500;
  std::vector<double> times;
  for (const Node& element : list.one_or_many()) {
    const double time = element.non_negative(Dimension::time);
    if (time > years)
      element.fail(fmt::format("this is after the mission's end at {:g} years", years));
    if (!times.empty() && time <= times.back()) element.fail("times must increase");
    if (times.size() == most) element.fail(fmt::format("a list holds at most {} times", most));
    times.push_back(time);
  }
  return times;
}

StudyDeck read_study(const Deck& deck, Purpose purpose) {
  Warnings unheard;
  return read_study(deck, purpose, unheard);
}

StudyDeck read_study(const Deck& deck, Purpose purpose, Warnings& warnings) {
  const Node root = deck.root();
  check_keys(root, "study deck");
  StudyDeck read;
  if (root.has("limit_state")) {
    read_limit_state(root, purpose, read.study);
  } else {
    read_pipe(root, purpose, read);
  }
  read_variables(root, read.study);
  const bool is_pipe = read.study.limit_state.empty();
  if (is_pipe) read_model_errors(root, read.study, warnings);
  read_limits(root, read.study, warnings);
  read_if(root, "solver", read.study.solver, read_solver);
  read_if(root, "analysis", read.study.extras, read_extras);
  check_answer_only(root, read.study);
  check_study(root, purpose, read.study);
  if (is_pipe) {
    check_physical_sense(root, read, warnings);
    check_effective_area(root, purpose, read);
    check_load(root, purpose, read.study, warnings);
  }
  if (root.has("digs")) read_digs(root, purpose, read, warnings);
  if (root.has("rules") && purpose == Purpose::plan) {
    if (!read.study.joints)
      root.at("rules").fail_key("a plan meets the rules by digging, so this needs [digs]");
    apply_rules(root, read_repair_limits(root, read.study), read, warnings);
  }
  if (read.tally) {
    compare_with_listing(root, read.study, *read.tally);
    warnings.insert(warnings.end(), read.tally->warnings.begin(), read.tally->warnings.end());
  }
  return read;
}

std::optional<Sweep> read_sweep(const Deck& deck) {
  const auto node = deck.root().find("sweep");
  if (!node) return std::nullopt;
  check_keys(*node, "sweep");
  Sweep sweep{node->at("key").string(), node->at("values").elements(), {}};
  if (sweep.values.empty()) node->at("values").fail("give at least one value");
  for (const Node& value : sweep.values) {
    if (!value.is_number() && !value.is_string()) value.fail("each value is a number or text");
    sweep.decks.push_back(deck.without("sweep").with(sweep.key, value));
  }
  return sweep;
}

}  // namespace pipebound::io
