#include <fmt/format.h>

#include <algorithm>

#include "io/calibration_files.hpp"
#include "io/listing/measurements.hpp"
#include "io/listing/remarks.hpp"
#include "io/read/deck_keys.hpp"
#include "io/read/physical_sense.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

/// A listing's words for a value of the pipe, which here may be called measured.
FieldVocabulary measured_words(TallyField field) {
  FieldVocabulary words = vocabulary_of(field);
  words.qualifiers = "pipe, nominal, actual, measured, specimen";
  return words;
}

/// A listing's surest header is the specified minimum, which is the last choice here.
FieldVocabulary strength_words(TallyField field) {
  FieldVocabulary words = measured_words(field);
  std::reverse(words.ranks.begin(), words.ranks.end());
  return words;
}

std::vector<WantedColumn> burst_test_columns() {
  using enum TallyField;
  return {{measured_words(diameter)},
          {measured_words(wall)},
          {strength_words(yield_strength), false},
          {strength_words(tensile_strength), false},
          {vocabulary_of(depth)},
          {vocabulary_of(length)},
          {{pressure,
            "burst_pressure",
            Dimension::pressure,
            "actual, measured, experimental, test",
            {"burst pressure, failure pressure, Pburst, burst, Berstdruck", "pressure"}}}};
}

std::vector<WantedColumn> verification_columns() {
  const char* const of_depth =
      "maximum, max, peak, metal loss, wall loss, feature, anomaly, defect, by, in";
  return {{{TallyField::depth,
            "tool_depth",
            Dimension::length,
            of_depth,
            {"ILI depth, depth ILI, tool depth, depth tool, MFL depth, depth MFL, reported depth, "
             "depth reported, predicted depth, called depth",
             "ILI, reported, predicted"}}},
          {{TallyField::depth,
            "field_depth",
            Dimension::length,
            of_depth,
            {"field depth, depth field, NDE depth, depth NDE, NDT depth, depth NDT, ditch depth, "
             "depth in ditch, actual depth, depth actual, field measured depth",
             "measured depth, depth measured, field, NDE, NDT, actual"}}},
          {measured_words(TallyField::wall), false}};
}

void check_enough_rows(const Measurements& table, std::string_view what) {
  if (table.size() >= evidence::fewest_measurements) return;
  table.fail(fmt::format("has too few {} to show a scatter: there are {}, and it takes {}", what,
                         table.size(), evidence::fewest_measurements));
}

/// Refuses what cannot be, and gathers what is unlikely.
void judge_cell(const Measurements& table, std::size_t i, std::string_view name,
                const std::optional<Implausibility>& doubt, Remarks& remarks) {
  if (doubt && doubt->is_impossible) table.fail(i, name, "is impossible: " + doubt->cause);
  if (doubt) remarks.warn(table.row_number(i), doubt->cause);
}

/// 0 without such a column. `quantity` is the variable that it is judged as.
double positive_cell(Measurements& table, std::size_t i, std::string_view name,
                     std::string_view quantity, Remarks& remarks) {
  if (!table.has(name)) return 0;
  const Reading read = table.number(i, name);
  if (read.value <= 0) table.fail(i, name, "must be above 0");
  judge_cell(table, i, name, judge_value(quantity, read.value, read.as_written), remarks);
  return read.value;
}

evidence::BurstTest read_burst_test(Measurements& table, std::size_t i, Remarks& remarks) {
  const auto get = [&](std::string_view name) {
    return positive_cell(table, i, name, name, remarks);
  };
  const pipe::Pipe<> pipe{get("diameter"), get("wall"), get("yield_strength"),
                          get("tensile_strength")};
  judge_cell(table, i, "wall", judge_proportions(pipe.diameter, pipe.wall), remarks);
  if (pipe.yield_strength > 0 && pipe.tensile_strength > 0)
    judge_cell(table, i, "yield_strength",
               judge_strengths(pipe.yield_strength, pipe.tensile_strength), remarks);
  const double depth = table.depth(i, "depth", pipe.wall);
  if (depth >= pipe.wall)
    table.fail(i, "depth", "is through the wall, so the pipe cannot have burst");
  return {
      pipe, {depth, get("length")}, positive_cell(table, i, "burst_pressure", "pressure", remarks)};
}

/// Those that the deck names, or else all that the table has the strength for.
std::vector<pipe::Model> read_tested_models(const Node& root, const Measurements& table) {
  const auto strength_of = [](pipe::Model model) {
    return pipe::uses_yield_strength(model) ? "yield_strength" : "tensile_strength";
  };
  const auto can_be_tested = [](pipe::Model model) {
    return pipe::is_built_in(model) && pipe::formula_of(model) == model;
  };
  std::vector<pipe::Model> models;
  if (!root.has("failure")) {
    for (const pipe::ModelFacts& facts : pipe::model_facts) {
      if (can_be_tested(facts.id) && table.has(strength_of(facts.id))) models.push_back(facts.id);
    }
    if (models.empty())
      table.fail(
          "has no strength column; name one with columns.yield_strength or "
          "columns.tensile_strength");
    return models;
  }
  root.at("failure").allow_only({"models"});
  const Node names = root.at("failure").at("models");
  for (const Node& name : names.one_or_many()) {
    const auto model = static_cast<pipe::Model>(name.choice(pipe::model_names, "failure model"));
    if (!can_be_tested(model))
      name.fail("only a built-in formula of depth and length can be calibrated");
    if (std::count(models.begin(), models.end(), model) > 0)
      name.fail("this model is listed twice");
    if (!table.has(strength_of(model)))
      name.fail(
          fmt::format("this model needs {0}, and the tests have no such column; name it with "
                      "burst_tests.columns.{0}",
                      strength_of(model)));
    models.push_back(model);
  }
  if (models.empty()) names.fail("give at least one model");
  return models;
}

BurstTestTable read_burst_tests(const Node& root) {
  check_keys(root.at("burst_tests"), "burst_tests");
  Measurements table(root.at("burst_tests"), burst_test_columns());
  check_enough_rows(table, "burst tests");
  BurstTestTable read{table.reading()};
  read.models = read_tested_models(root, table);
  Remarks remarks;
  for (std::size_t i = 0; i < table.size(); ++i) {
    read.tests.push_back(read_burst_test(table, i, remarks));
    read.rows.push_back(table.row_number(i));
  }
  remarks.add_to(read.reading);
  for (const TallyField field : {TallyField::yield_strength, TallyField::tensile_strength}) {
    if (table.has(name(field)) &&
        spelling_rank(parse_heading(table.header(name(field))), field) == 0) {
      read.reading.warn(fmt::format(
          "{} is a specified minimum, so the model error includes the steel's excess strength. A "
          "deck that uses it must not add a bias to that strength",
          in_quotes(table.header(name(field)))));
    }
  }
  return read;
}

void read_verified_depths(Measurements& table, VerificationTable& read) {
  std::vector<double> walls;
  Remarks remarks;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const std::optional<double> wall =
        table.has("wall") ? walls.emplace_back(positive_cell(table, i, "wall", "wall", remarks))
                          : read.wall;
    const auto percent = [&](std::string_view name) {
      if (!wall && !table.number(i, name).is_relative)
        table.fail(
            i, name,
            "is a length, and no wall is known; add a wall column, or set verifications.wall");
      const double share =
          table.depth(i, name, wall.value_or(1), wall_and_sizing_error) / wall.value_or(1);
      if (share > 1)
        remarks.warn(table.row_number(i),
                     "a depth is beyond the wall, and was taken as an error of measurement");
      return 100 * share;
    };
    read.digs.push_back({percent("tool_depth"), percent("field_depth")});
    read.rows.push_back(table.row_number(i));
  }
  remarks.add_to(read.reading);
  std::sort(walls.begin(), walls.end());
  if (!read.wall && !walls.empty()) read.wall = walls[walls.size() / 2];
}

VerificationTable read_verifications(const Node& keys, Warnings& warnings) {
  check_keys(keys, "verifications");
  Measurements table(keys, verification_columns());
  check_enough_rows(table, "digs");
  VerificationTable read{table.reading()};
  if (const auto wall = keys.find("wall")) read.wall = read_wall(*wall, warnings);
  const auto percent_of_wall = [&](const Node& node) {
    const double value = node.between(0, 50, Dimension::percent);
    warn_if_fraction(node, warnings);
    return value;
  };
  if (const auto sd = keys.find("field_sd")) {
    read.field_sd = percent_of_wall(*sd);
  } else {
    warnings.push_back(
        keys.place() +
        ": without field_sd the field's depths are taken as exact, which flattens the "
        "slope and lays all the scatter on the tool");
  }
  if (keys.has("tolerance") || keys.has("certainty")) {
    evidence::Tolerance& claim = read.claim.emplace();
    claim.tolerance = percent_of_wall(keys.at("tolerance"));
    if (const auto certainty = keys.find("certainty"))
      claim.certainty = certainty->between(0.5, 0.999);
  }
  read_verified_depths(table, read);
  return read;
}

}  // namespace

CalibrationDeck read_calibration_deck(const Node& root, Warnings& warnings) {
  check_keys(root, "calibrate deck");
  if (!root.has("burst_tests") && !root.has("verifications"))
    root.fail("give [burst_tests], [verifications] or both");
  if (root.has("failure") && !root.has("burst_tests"))
    root.at("failure").fail_key("this is for [burst_tests]");
  CalibrationDeck deck;
  if (const auto settings = root.find("calibration")) {
    check_keys(*settings, "calibration");
    if (const auto level = settings->find("confidence"))
      deck.confidence = level->between(0.5, 0.999);
  }
  const auto hear = [&](const Tally& reading) {
    warnings.insert(warnings.end(), reading.warnings.begin(), reading.warnings.end());
  };
  if (root.has("burst_tests")) hear(deck.burst_tests.emplace(read_burst_tests(root)).reading);
  if (const auto keys = root.find("verifications"))
    hear(deck.verifications.emplace(read_verifications(*keys, warnings)).reading);
  return deck;
}

}  // namespace pipebound::io
