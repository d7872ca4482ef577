// Catches the slips of unit and convention that leave a deck valid but untrue.
#include <fmt/format.h>

#include <algorithm>

#include "io/read/physical_sense.hpp"
#include "io/read/study_sections.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// The numbers under some keys of a table, or of a value that is no table, with both ends of an
/// interval.
std::vector<Node> numbers_under(const Node& node, const Names& keys) {
  std::vector<Node> numbers;
  for (const std::string_view key : keys.list()) {
    const auto value = node.is_table() ? node.find(key)
                       : key == "mean" ? std::optional(node)
                                       : std::nullopt;
    if (!value || (value->is_string() && value->string() == "tally")) continue;
    for (const Node& end : value->one_or_many()) numbers.push_back(end);
  }
  return numbers;
}

class SenseChecker {
 public:
  SenseChecker(const Node& root, const StudyDeck& read, Warnings& warnings)
      : root_(root), variables_(root.at("variables")), read_(read), warnings_(warnings) {}

  void check_all() {
    for (const Node& variable : variables_.entries()) {
      check_variable(variable);
      check_bare_numbers(variable);
    }
    check_pipe();
    if (const auto repair = root_.find("repair")) check_repair(*repair);
    if (const auto survived = read_.study.load.survived) {
      const Node node = root_.at("load").at("survived");
      judge(node, "pressure");
      check_hoop_stress(node, *survived);
      if (stated({"pressure"})) warn_if_bare(node, "pressure", "pressure");
    }
    if (const auto inspection = root_.find("inspection")) check_sizing(*inspection);
    if (const auto techniques = root_.find("techniques")) {
      for (const Node& technique : techniques->one_or_many()) check_sizing(technique);
    }
  }

 private:
  void warn(const Node& node, std::string_view cause) {
    warnings_.push_back(fmt::format("{}: {}", node.place(), cause));
  }

  void report(const Node& node, const std::optional<Implausibility>& doubt) {
    if (doubt && doubt->is_impossible) node.fail(doubt->cause);
    if (doubt) warn(node, doubt->cause);
  }

  void judge(const Node& node, std::string_view quantity) {
    report(node,
           judge_value(quantity, node.number(dimension_of(quantity)), as_written(node).number));
  }

  /// The deck's mean; or else the listing's first, which stands for its unit.
  std::optional<double> typical(std::string_view name) const {
    const random::Variable* variable = read_.study.find(name);
    if (variable != nullptr && !variable->mean_from_row) return variable->central_mean();
    return read_.tally ? planning::row_value(read_.tally->features.front(), name) : std::nullopt;
  }

  /// The first of these variables to which the deck gives a mean of its own.
  std::optional<Node> stated(const Names& names) const {
    for (const std::string_view name : names.list()) {
      const random::Variable* variable = read_.study.find(name);
      if (variable != nullptr && !variable->mean_from_row) return variables_.at(name);
    }
    return std::nullopt;
  }

  void check_variable(const Node& node) {
    const std::string& name = node.key();
    const std::vector<Node> means = numbers_under(node, {"mean"});
    for (const Node& mean : means) judge(mean, name);
    if (means.empty() && stated({name})) report(node, judge_value(name, *typical(name), NAN));
    // The bias of a fitted rate spans its confidence interval, however wide that is.
    if (!read_.study.find(name)->spread_from_row) {
      for (const Node& bias : numbers_under(node, {"bias"})) judge(bias, "bias");
    }

    // Mills and regulators hold the pipe and its pressure to a few percent; corrosion varies
    // widely.
    const bool is_controlled =
        name == "wall" || name == "diameter" || dimension_of(name) == Dimension::pressure;
    const double greatest_cov = is_controlled ? 0.5 : 2;
    for (const Node& cov : numbers_under(node, {"cov"})) {
      if (cov.number() < greatest_cov || !cov.is_number()) continue;
      warn(cov, fmt::format("a cov of {0:g} for {1} looks like a percentage; if it is one, write "
                            "{2:g} or \"{0:g} %\"",
                            cov.number(), name, cov.number() / 100));
    }
  }

  /// A unit other than the program's own in which the deck or the listing gives a variable.
  std::string other_unit(std::string_view name) const {
    std::vector<std::string> symbols;
    if (const auto node = variables_.find(name)) {
      for (const Node& number : numbers_under(*node, {"mean", "sd", "lower", "upper"})) {
        symbols.push_back(as_written(number).symbol);
      }
    }
    if (read_.tally && !stated({name})) {
      const auto& columns = read_.tally->columns;
      const auto used = std::find_if(columns.begin(), columns.end(),
                                     [&](const auto& column) { return column.field == name; });
      if (used != columns.end()) symbols.push_back(used->unit);
    }
    for (const std::string& symbol : symbols) {
      const auto unit = find_unit(symbol, dimension_of(name));
      if (unit && (unit->scale != 1 || unit->offset != 0)) return symbol;
    }
    return "";
  }

  void warn_if_bare(const Node& number, std::string_view variable, std::string_view neighbour) {
    const std::string symbol = other_unit(neighbour);
    if (symbol.empty() || !as_written(number).symbol.empty() || number.number() == 0) return;
    const auto unit = find_unit(symbol, dimension_of(neighbour));
    if (number.key() == "sd" && unit->scale == 1) return;  // A kelvin is a degree Celsius.
    warn(number,
         fmt::format("{} has no unit and is read in {}, although {} is in {}; write its unit",
                     number.full_key(), unit_symbols(dimension_of(variable))[0], neighbour,
                     in_quotes(symbol)));
  }

  /// One who states the wall in inches is likely to size its defects in them too.
  bool could_be_in_walls_unit(std::string_view name) const {
    const auto unit = find_unit(other_unit("wall"), Dimension::length);
    if (!unit || !stated({"wall"}) || !stated({name})) return false;
    constexpr double longest_usual = 1500;  // mm
    constexpr double fastest_usual = 1.5;   // mm a year
    const double converted = unit->convert(*typical(name));
    return (name == "depth" && converted <= *typical("wall")) ||
           (name == "length" && converted <= longest_usual) ||
           (name == "depth_rate" && converted <= fastest_usual);
  }

  void check_bare_numbers(const Node& node) {
    const std::string& name = node.key();
    if (dimension_of(name) == Dimension::none) return;
    const bool follows_wall = other_unit(name).empty() && could_be_in_walls_unit(name);
    for (const Node& number :
         numbers_under(node, {"mean", "sd", "lower", "upper", "offset", "pivot"})) {
      warn_if_bare(number, name, follows_wall ? "wall" : name);
    }
  }

  void check_pipe() {
    const auto diameter = typical("diameter");
    const auto wall = typical("wall");
    if (const auto node = stated({"diameter", "wall"}); node && diameter && wall) {
      report(*node, judge_proportions(*diameter, *wall));
    }
    const auto yield = typical("yield_strength");
    const auto tensile = typical("tensile_strength");
    if (const auto node = stated({"yield_strength", "tensile_strength"});
        node && yield && tensile) {
      report(*node, judge_strengths(*yield, *tensile));
    }
    if (const auto node = stated({"pressure"})) check_hoop_stress(*node, *typical("pressure"));
  }

  /// 40 is a likely pressure in bar and a possible one in MPa, but not in the same pipe.
  void check_hoop_stress(const Node& node, double pressure) {
    constexpr double greatest_hoop_ratio = 1.5;  // Of hoop stress to yield: sound pipe would burst.
    const auto strength =
        typical("yield_strength") ? typical("yield_strength") : typical("tensile_strength");
    const auto diameter = typical("diameter");
    const auto wall = typical("wall");
    if (!strength || !diameter || !wall || judge_value("pressure", pressure, NAN)) return;
    if (pressure * *diameter / (2 * *wall) > greatest_hoop_ratio * *strength) {
      warn(node,
           fmt::format("a pressure of {:g} MPa would burst this pipe without any defect; if it "
                       "is in bar or psi, write that unit",
                       pressure));
    }
  }

  void check_repair(const Node& repair) {
    if (const auto maop = repair.find("maop")) {
      judge(*maop, "pressure");
      const double limit = maop->number(Dimension::pressure);
      check_hoop_stress(*maop, limit);
      constexpr double allowed_surge = 1.1;
      if (stated({"pressure"}) && *typical("pressure") > allowed_surge * limit) {
        warn(*maop,
             fmt::format("repair.maop is {:.4g} MPa, well under the mean pressure of {:.4g} MPa, "
                         "so the repair criterion is too mild; check their units",
                         limit, *typical("pressure")));
      }
    }
    if (const auto nominal = repair.find("nominal")) {
      for (const Node& value : nominal->entries()) judge(value, value.key());
    }
    std::vector<Node> rules =
        repair.has("criteria") ? repair.at("criteria").one_or_many() : std::vector<Node>{};
    rules.push_back(repair);
    for (const Node& rule : rules) {
      const auto factor = rule.find("safety_factor");
      if (const auto slip = factor ? design_factor_slip(*factor) : std::nullopt)
        warn(*factor, *slip);
    }
  }

  void check_sizing(const Node& technique) {
    const auto sd = technique.find("depth_sd");
    const auto wall = typical("wall");
    if (!sd || !wall) return;
    // A tool's error is about a tenth of the wall, so that one in inches is far less in mm.
    constexpr double finest_usual = 0.01;
    if (stated({"wall"}) && sd->number(Dimension::length) < finest_usual * *wall)
      warn_if_bare(*sd, "depth", "wall");
    if (sd->number(Dimension::length) > *wall / 2) {
      warn(*sd,
           "depth_sd is more than half the wall; it is a length, and not a percentage of the wall");
    }
  }

  const Node& root_;
  Node variables_;
  const StudyDeck& read_;
  Warnings& warnings_;
};

}  // namespace

std::optional<std::string> design_factor_slip(const Node& safety_factor) {
  const double factor = safety_factor.number();
  if (factor <= 0 || factor >= 1) return std::nullopt;
  return fmt::format(
      "a safety_factor of {:g} is below 1, and so accepts defects that burst at the MAOP; if it is "
      "a design factor, write {:.3g}",
      factor, 1 / factor);
}

void check_physical_sense(const Node& root, const StudyDeck& read, Warnings& warnings) {
  SenseChecker(root, read, warnings).check_all();
}

}  // namespace pipebound::io
