#include <fmt/core.h>

#include <algorithm>

#include "io/read/deck_keys.hpp"
#include "io/read/study_sections.hpp"

namespace pipebound::io {
namespace {

using planning::VariableFacts;
using random::Family;
using random::Interval;
using random::Variable;
namespace role = planning::role;

void read_mean(const Node& node, Dimension dimension, Variable& variable) {
  variable.mean_from_row = node.is_string() && node.string() == "tally";
  variable.mean = variable.mean_from_row ? 1 : read_interval(node, dimension);
}

void read_spread(const Node& node, Dimension dimension, Variable& variable) {
  if (node.has("cov") && node.has("sd")) node.at("sd").fail_key("give either cov or sd, not both");
  if (!node.has("cov") && !node.has("sd"))
    node.fail(fmt::format("{} needs a spread: cov or sd", variable.name));
  variable.spread_is_cov = node.has("cov");
  const Node spread = node.at(variable.spread_is_cov ? "cov" : "sd");
  if (spread.is_string() && spread.string() == "tally") {
    if (!variable.mean_from_row || (variable.name != "depth" && variable.name != "depth_rate"))
      spread.fail(
          "only depth and depth_rate have a spread in a listing, and it needs mean = \"tally\"");
    variable.spread_from_row = true;
    variable.spread = 1;
    return;
  }
  if (dimension == Dimension::temperature) dimension = Dimension::temperature_difference;
  variable.spread = read_interval(spread, variable.spread_is_cov ? Dimension::none : dimension);
  if (variable.spread.low < 0) spread.fail(fmt::format("{} must not be negative", spread.key()));
  if (variable.spread_is_cov && variable.spread.high > 0 && variable.mean.is_point() &&
      variable.mean.low == 0) {
    spread.fail("a cov of a mean of 0 is no spread at all; give sd instead");
  }
}

random::CdfPoints read_cdf(const Node& node, Dimension dimension) {
  random::CdfPoints points;
  for (const Node& element : node.elements()) {
    const std::vector<Node> pair = element.elements();
    if (pair.size() != 2) element.fail("each point is [value, probability]");
    points.emplace_back(pair[0].number(dimension), pair[1].fraction());
  }
  return points;
}

double mean_of(const random::CdfPoints& points) {
  double mean = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    mean +=
        0.5 * (points[i].first + points[i - 1].first) * (points[i].second - points[i - 1].second);
  }
  return mean;
}

/// What turns a stated mean into the true one.
void read_correction(const Node& node, Dimension dimension, Variable& variable) {
  if (const auto bias = node.find("bias")) {
    variable.bias = read_interval(*bias, Dimension::none);
    if (variable.bias.low <= 0) bias->fail("bias must be positive");
  }
  for (const char* key : {"offset", "pivot"}) {
    if (node.has(key) && (!variable.mean_from_row || variable.spread_is_cov))
      node.at(key).fail_key(
          "this corrects a listing's values, so it needs mean = \"tally\" and an sd");
  }
  if (const auto offset = node.find("offset")) variable.offset = read_interval(*offset, dimension);
  if (const auto pivot = node.find("pivot")) variable.pivot = pivot->number(dimension);
}

void read_parameters(const Node& node, Dimension dimension, Variable& variable) {
  const auto interval = [dimension](const Node& value) { return read_interval(value, dimension); };
  const Family family = variable.family;
  if (family == Family::pbox) variable.position = {0, 1};
  if (family == Family::pbox && (node.has("cdf_upper") || node.has("cdf_lower"))) {
    node.allow_only({"dist", "cdf_upper", "cdf_lower"});
    variable.cdf_upper = read_cdf(node.at("cdf_upper"), dimension);
    variable.cdf_lower = read_cdf(node.at("cdf_lower"), dimension);
    variable.mean = 0.5 * (mean_of(variable.cdf_upper) + mean_of(variable.cdf_lower));
    return;
  }
  if (family == Family::uniform && (!node.has("mean") || node.has("lower") || node.has("upper"))) {
    node.allow_only({"dist", "lower", "upper"});
    variable.lower = interval(node.at("lower"));
    variable.upper = interval(node.at("upper"));
    return;
  }
  read_mean(node.at("mean"), dimension, variable);
  if (family == Family::constant) {
    node.allow_only({"dist", "mean", "bias"});
  } else if (family == Family::exponential) {
    node.allow_only({"dist", "mean", "bias", "lower", "upper"});
  } else {
    read_spread(node, dimension, variable);
  }
  read_if(node, "lower", variable.lower, interval);
  read_if(node, "upper", variable.upper, interval);
  read_correction(node, dimension, variable);
}

Variable read_variable(const Node& node, const std::string& name, bool is_pipe) {
  const Dimension dimension = is_pipe ? dimension_of(name) : Dimension::none;
  Variable variable{name};
  if (!node.is_table()) {
    read_mean(node, dimension, variable);
    return variable;
  }
  node.allow_only({"dist", "mean", "cov", "sd", "lower", "upper", "bias", "offset", "pivot",
                   "cdf_upper", "cdf_lower"});
  variable.family =
      static_cast<Family>(node.at("dist").choice(random::family_names, "distribution"));
  if (variable.family != Family::pbox)
    node.allow_only({"dist", "mean", "cov", "sd", "lower", "upper", "bias", "offset", "pivot"});
  read_parameters(node, dimension, variable);
  return variable;
}

/// Sizes, rates and strengths have signs that make sense; anything else is a slip.
void check_sign(const Node& node, const Variable& variable) {
  const VariableFacts* facts = planning::facts_of(role::of(variable.name));
  if (facts == nullptr) return;
  const bool may_be_zero = facts->sign == VariableFacts::zero_or_more;
  const double least = variable.mean.is_point() ? variable.central_mean() : variable.mean.low;
  if (least > 0 || (may_be_zero && least == 0)) return;
  node.fail(fmt::format("{} must be {}", variable.name, may_be_zero ? "0 or more" : "positive"));
}

/// Every corner of the variable's own box must be a distribution, for every row if it has rows.
void check_distributions(const Node& node, const Variable& stated, const planning::Study& study) {
  const double level =
      study.is_widened(stated) ? *std::max_element(study.levels.begin(), study.levels.end()) : 0;
  const random::Box box({random::widened(stated, level)});
  if (stated.mean_from_row && !study.tally) node.fail("a mean of \"tally\" needs a [tally] table");
  for (unsigned corner = 0; corner < 1U << static_cast<unsigned>(box.dimension()); ++corner) {
    random::Point point;
    for (int axis = 0; axis < box.dimension(); ++axis)
      point.push_back(corner >> static_cast<unsigned>(axis) & 1U);
    const Variable variable = box.at(point)[0];
    std::optional<std::size_t> row;
    try {
      if (!variable.mean_from_row) {
        random::Marginal{variable.distribution()};  // NOLINT(bugprone-unused-raii)
        continue;
      }
      for (const pipe::Feature& feature : study.tally.value()) {
        row = feature.row;
        random::validate(planning::row_distribution(feature, variable));
      }
    } catch (const std::domain_error& error) {
      std::string where = box.dimension() > 0 ? " at a corner of its box" : "";
      if (row) where = fmt::format(" in row {} of the listing", *row);
      node.fail(fmt::format("{}{}: {}", variable.name, where, error.what()));
    }
  }
}

void read_imprecision(const Node& root, planning::Study& study) {
  const Node node = root.at("imprecision");
  check_keys(node, "imprecision");
  if (const auto levels = node.find("levels")) {
    study.levels.clear();
    for (const Node& level : levels->one_or_many()) {
      study.levels.push_back(level.non_negative());
      if (study.levels.back() >= 1) level.fail("a level is a fraction below 1; write 0.05 for 5%");
    }
    if (study.levels.empty()) levels->fail("give at least one level");
  }
  if (const auto names = node.find("variables")) {
    std::vector<std::string> known = random::names_of(study.variables);
    if (root.has("failure") && root.at("failure").has("model_error"))
      known.emplace_back("model_error");
    study.imprecise.emplace();
    for (const Node& name : names->one_or_many())
      study.imprecise->push_back(known[name.choice(known, "variable")]);
  }
}

random::Correlation read_correlation(const Node& node, const planning::Study& study) {
  check_keys(node, "correlations");
  const std::vector<Node> pair = node.at("between").elements();
  if (pair.size() != 2) node.at("between").fail("name two variables");
  const auto position = [&](const Node& name) {
    const auto index = name.choice(random::names_of(study.variables), "variable");
    const Family family = study.variables[index].family;
    if (family == Family::constant) name.fail("a constant cannot be correlated");
    if (family == Family::pbox && node.has("pearson"))
      name.fail("a p-box has no one Pearson coefficient; use gaussian");
    return static_cast<int>(index);
  };
  if (node.has("pearson") == node.has("gaussian"))
    node.fail("give one coefficient: pearson or gaussian");
  const Node coefficient = node.at(node.has("pearson") ? "pearson" : "gaussian");
  const random::Correlation read{position(pair[0]), position(pair[1]), coefficient.between(-1, 1),
                                 node.has("pearson")};
  if (std::abs(read.coefficient) == 1)
    coefficient.fail("a coefficient must lie strictly between -1 and 1");
  if (read.first == read.second) pair[1].fail("name two different variables");
  for (const auto& other : study.correlations) {
    if (std::minmax(other.first, other.second) == std::minmax(read.first, read.second)) {
      node.at("between").fail("this pair already has a correlation");
    }
  }
  return read;
}

void read_correlations(const Node& list, planning::Study& study) {
  std::vector<random::Marginal> marginals;
  for (const Variable& variable : study.variables) {
    marginals.emplace_back(variable.mean_from_row
                               ? planning::row_distribution(study.tally.value().front(), variable)
                               : variable.distribution());
  }
  const auto check = [&](const Node& blamed, const std::vector<random::Correlation>& correlations) {
    try {
      random::Joint{marginals, correlations};  // NOLINT(bugprone-unused-raii)
    } catch (const std::domain_error& error) {
      blamed.fail(error.what());
    }
  };
  for (const Node& node : list.one_or_many()) {
    study.correlations.push_back(read_correlation(node, study));
    check(node, {study.correlations.back()});
  }
  check(list, study.correlations);
}

}  // namespace

Interval read_interval(const Node& node, Dimension dimension) {
  if (!node.is_array()) return node.number(dimension);
  const std::vector<Node> ends = node.elements();
  if (ends.size() != 2) node.fail("an interval is two numbers, [low, high]");
  const Interval interval{ends[0].number(dimension), ends[1].number(dimension)};
  if (interval.low > interval.high) node.fail("this interval is reversed: the low end comes first");
  return interval;
}

Dimension dimension_of(std::string_view variable) {
  const VariableFacts* facts = planning::facts_of(role::of(variable));
  switch (facts != nullptr ? facts->measure : VariableFacts::number) {
    case VariableFacts::size:
      return Dimension::length;
    case VariableFacts::stress:
      return Dimension::pressure;
    case VariableFacts::rate:
      return Dimension::rate;
    case VariableFacts::kelvin:
      return Dimension::temperature;
    case VariableFacts::number:
      break;
  }
  return Dimension::none;
}

std::optional<double> read_stated_wall(const Node& root) {
  const auto node = root.at("variables").find("wall");
  if (!node) return std::nullopt;
  const Variable wall = read_variable(*node, "wall", true);
  check_sign(*node, wall);
  return wall.mean_from_row ? std::nullopt : std::optional(wall.central_mean());
}

Variable read_pipe_variable(const Node& node, const std::string& name,
                            const planning::Study& study) {
  Variable variable = read_variable(node, name, true);
  check_sign(node, variable);
  check_distributions(node, variable, study);
  return variable;
}

void read_variables(const Node& root, planning::Study& study) {
  const bool is_pipe = study.limit_state.empty();
  const std::vector<Node> nodes = root.at("variables").entries();
  for (const Node& node : nodes) {
    study.variables.push_back(read_variable(node, node.key(), is_pipe));
    if (is_pipe) check_sign(node, study.variables.back());
  }
  if (root.has("imprecision")) read_imprecision(root, study);
  for (std::size_t i = 0; i < nodes.size(); ++i)
    check_distributions(nodes[i], study.variables[i], study);
  if (const auto correlations = root.find("correlations")) read_correlations(*correlations, study);
}

}  // namespace pipebound::io
