#include <fmt/format.h>

#include <algorithm>

#include "io/calibration_files.hpp"
#include "io/summary/json_values.hpp"
#include "io/wording/real_pipe.hpp"
#include "pipebound/evidence/growth.hpp"

namespace pipebound::io {
namespace {

using nlohmann::ordered_json;

/// With fewer tests, the cov is not known to within a third.
constexpr std::size_t fewest_for_model_error = 20;

/// A mean error beyond these is more likely a slip of units than a property of the model.
constexpr double least_usual_error = 0.5;
constexpr double greatest_usual_error = 2.5;

std::string interval_text(const evidence::Fitted& fitted, double factor = 1,
                          double least = -HUGE_VAL) {
  return fmt::format("[{:.4g}, {:.4g}]", factor * std::max(fitted.lower, least),
                     factor * std::max(fitted.upper, least));
}

ordered_json model_error_json(const BurstTestTable& table, const evidence::ModelError& error) {
  ordered_json json{{"model", pipe::name(error.model)}, {"count", table.tests.size()}};
  put_fitted(json, "mean", error.mean);
  put_fitted(json, "cov", error.cov);
  if (error.depth_trend) put_fitted(json, "depth_trend", *error.depth_trend);
  if (error.length_trend) put_fitted(json, "length_trend", *error.length_trend);
  std::vector<double> errors;
  for (std::size_t i = 0; i < table.tests.size(); ++i)
    errors.push_back(table.tests[i].pressure / error.predicted[i]);
  json["least"] = *std::min_element(errors.begin(), errors.end());
  json["overpredicted"] =
      std::count_if(errors.begin(), errors.end(), [](double ratio) { return ratio < 1; });
  json["predicted"] = error.predicted;
  json["errors"] = errors;
  return json;
}

ResultTable burst_tests_table(const BurstTestTable& read,
                              const std::vector<evidence::ModelError>& errors) {
  ResultTable table{"model_errors", {"row", "relative_depth", "relative_length", "burst_pressure"}};
  for (const evidence::ModelError& error : errors) {
    for (const char* column : {"failure_pressure_", "error_"})
      table.columns.push_back(fmt::format("{}{}", column, pipe::name(error.model)));
  }
  for (std::size_t i = 0; i < read.tests.size(); ++i) {
    const auto& [pipe, defect, pressure] = read.tests[i];
    std::vector<ResultCell> cells{read.rows[i], defect.depth / pipe.wall,
                                  std::sqrt(length_parameter(pipe, defect.length)), pressure};
    for (const evidence::ModelError& error : errors)
      cells.insert(cells.end(), {error.predicted[i], pressure / error.predicted[i]});
    table.add_row(std::move(cells));
  }
  return table;
}

void add_model_errors(const CalibrationDeck& deck, const std::vector<evidence::ModelError>& errors,
                      Results& results, Warnings& warnings) {
  const BurstTestTable& read = deck.burst_tests.value();
  const ResultTable& table = results.tables.emplace_back(burst_tests_table(read, errors));
  ordered_json tests{{"table", read.reading}, {"fragment", "model_error.toml"}};
  for (const auto& row : table.rows) {
    tests["relative_depth"].push_back(json_of_cell(row[1]));
    tests["relative_length"].push_back(json_of_cell(row[2]));
    tests["burst_pressure"].push_back(json_of_cell(row[3]));
  }
  std::string fragment = fmt::format(
      "# Written by pipebound calibrate: {:g}% confidence intervals from {} burst tests.\n"
      "[failure.model_error]\n",
      100 * deck.confidence, read.tests.size());
  for (const evidence::ModelError& error : errors) {
    results.summary["models"].push_back(model_error_json(read, error));
    fragment +=
        fmt::format("{} = {{ dist = \"lognormal\", mean = {}, cov = {} }}\n",
                    pipe::name(error.model), interval_text(error.mean), interval_text(error.cov));
    if (error.mean.value < least_usual_error || error.mean.value > greatest_usual_error) {
      warnings.push_back(fmt::format(
          "{}: the tests burst at {:.3g} times what {} predicts; check the columns and their units",
          read.reading.source, error.mean.value, pipe::name(error.model)));
    }
  }
  results.files.push_back({tests["fragment"], fragment});
  results.summary["burst_tests"] = std::move(tests);
  if (read.tests.size() < fewest_for_model_error) {
    warnings.push_back(
        fmt::format("{}: {} tests are too few to tell the scatter well, so its interval is wide",
                    read.reading.source, read.tests.size()));
  }
}

std::string tool_fragment(const CalibrationDeck& deck, const evidence::DepthRelation& line) {
  return fmt::format(
      "# Written by pipebound calibrate: {:g}% confidence intervals from {} digs, in % of wall.\n"
      "# Give a run this file's path as its sizing.\n"
      "sizing = {{ pivot = {:.4g}, intercept = {}, slope = {}, sd = {} }}\n",
      100 * deck.confidence, deck.verifications.value().digs.size(), line.pivot,
      interval_text(line.offset), interval_text(line.slope, 1, evidence::least_sizing_slope),
      interval_text(line.sd));
}

std::string depth_fragment(const CalibrationDeck& deck, const evidence::DepthRelation& line) {
  constexpr double least_sd = 0.1;     // In % of wall; keeps the depth random all over the box.
  constexpr double least_bias = 0.01;  // A bias must be positive.
  const VerificationTable& read = deck.verifications.value();
  const double to_mm = read.wall.value() / 100;
  const auto [least, greatest] =
      std::minmax_element(read.digs.begin(), read.digs.end(),
                          [](const auto& a, const auto& b) { return a.tool < b.tool; });
  return fmt::format(
      "# Written by pipebound calibrate: the true depth for a listed one, in mm for a wall of "
      "{:.4g} mm.\n"
      "# The intervals have {:g}% confidence. They rest on {} digs, listed at {:.3g} to {:.3g}% of "
      "wall.\n"
      "[variables]\n"
      "depth = {{ dist = \"normal\", mean = \"tally\", pivot = {:.4g}, bias = {}, offset = {}, sd "
      "= {} }}\n",
      100 * to_mm, 100 * deck.confidence, read.digs.size(), least->tool, greatest->tool,
      to_mm * line.pivot, interval_text(line.slope, 1, least_bias),
      interval_text(line.offset, to_mm), interval_text(line.sd, to_mm, least_sd));
}

void put_relation(ordered_json& json, const evidence::DepthRelation& line) {
  put_fitted(json, "slope", line.slope);
  put_fitted(json, "sd", line.sd);
  put_fitted(json, "bias", line.offset);
  json["pivot"] = line.pivot;
}

ordered_json tolerance_json(const evidence::Tolerance& claim,
                            const evidence::ToleranceCheck& check) {
  ordered_json json{{"verdict", check.verdict_names[static_cast<int>(check.verdict)]},
                    {"tolerance", claim.tolerance},
                    {"certainty", claim.certainty},
                    {"combined_tolerance", check.combined_tolerance},
                    {"within", check.within}};
  put_fitted(json, "share", check.share);
  return json;
}

void add_sizing(const CalibrationDeck& deck, const Calibration& calibration, Results& results,
                Warnings& warnings) {
  const VerificationTable& read = deck.verifications.value();
  const evidence::Sizing& sizing = calibration.sizing.value();
  const auto warn = [&](std::string_view text) {
    warnings.push_back(fmt::format("{}: {}", read.reading.source, text));
  };
  ordered_json json{{"count", read.digs.size()},
                    {"field_sd", read.field_sd},
                    {"wall", or_null(read.wall)},
                    {"slope_is_fitted", sizing.true_from_tool.has_value()}};
  put_fitted(json, "intercept", sizing.intercept);
  put_relation(json, sizing.tool_from_true);
  const auto write = [&](const char* key, const char* name, std::string text) {
    json[key] = name;
    results.files.push_back({name, std::move(text)});
  };
  if (sizing.true_from_tool) {
    put_relation(json["true_depth"], *sizing.true_from_tool);
    write("tool_fragment", "tool.toml", tool_fragment(deck, sizing.tool_from_true));
    if (read.wall)
      write("depth_fragment", "depth.toml", depth_fragment(deck, *sizing.true_from_tool));
  } else {
    warn(
        "there are too few digs, or their depths differ too little, to tell the tool's slope. It "
        "was taken as 1, and no fragment was written");
  }
  if (sizing.tool_from_true.sd.lower == 0)
    warn("the field's own error could explain all the scatter, so the tool's is poorly known");
  if (calibration.tolerance) {
    json["tolerance"] = tolerance_json(read.claim.value(), *calibration.tolerance);
    if (calibration.tolerance->verdict != evidence::ToleranceCheck::Verdict::stands)
      warn(wording::tolerance_verdict(json));
  }

  ResultTable& table = results.tables.emplace_back(
      ResultTable{"sizing_errors", {"row", "tool_depth", "field_depth", "difference"}});
  for (std::size_t i = 0; i < read.digs.size(); ++i) {
    const auto [tool, field] = read.digs[i];
    table.add_row({read.rows[i], tool, field, tool - field});
    json["tool_depth"].push_back(tool);
    json["field_depth"].push_back(field);
  }
  json["table"] = read.reading;
  results.summary["sizing"] = std::move(json);
}

}  // namespace

Results calibration_results(const CalibrationDeck& deck, const Calibration& calibration,
                            Warnings& warnings) {
  Results results;
  results.summary["confidence"] = deck.confidence;
  if (deck.burst_tests) add_model_errors(deck, calibration.models, results, warnings);
  if (deck.verifications) add_sizing(deck, calibration, results, warnings);
  return results;
}

}  // namespace pipebound::io
