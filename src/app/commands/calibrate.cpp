#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/commands/assumptions.hpp"
#include "app/terminal/text_table.hpp"
#include "io/calibration_files.hpp"
#include "io/wording/real_pipe.hpp"

namespace pipebound::app {
namespace {

io::Calibration calibrate(const io::Node& root, const io::CalibrationDeck& deck) {
  io::Calibration found;
  if (const auto& table = deck.burst_tests) {
    for (const pipe::Model model : table->models)
      found.models.push_back(evidence::fit_model_error(model, table->tests, deck.confidence));
  }
  if (const auto& table = deck.verifications) {
    try {
      found.sizing = evidence::fit_sizing(table->digs, table->field_sd, deck.confidence);
    } catch (const std::domain_error& error) {
      root.at("verifications").at("field_sd").fail(error.what());
    }
    if (table->claim)
      found.tolerance =
          evidence::check_tolerance(table->digs, table->field_sd, *table->claim, deck.confidence);
  }
  return found;
}

std::string calibrated_sizing_text(const io::wording::Field& sizing) {
  std::string text =
      table_text(io::wording::sizing_rows(sizing)) + io::wording::tolerance_verdict(sizing) + '\n';
  if (!sizing["tool_fragment"]) return text;
  text += fmt::format("A run can name {} as its sizing.\n", sizing["tool_fragment"].text());
  return text + (sizing["depth_fragment"] ? fmt::format("A deck with a listing can include {}.\n",
                                                        sizing["depth_fragment"].text())
                                          : "No wall thickness is known; set verifications.wall to "
                                            "get the true depth as a deck fragment.\n");
}

}  // namespace

io::Results calibrate_command(Run& run) {
  const io::Deck deck = run.read_deck();
  const auto assumptions = io::read_assumptions(deck.root());
  io::Warnings warnings;
  const io::CalibrationDeck read = io::read_calibration_deck(deck.root(), warnings);
  io::Results results = io::calibration_results(read, calibrate(deck.root(), read), warnings);
  run.warn(warnings);
  results.sources = io::sources_of(deck);

  const io::wording::Field summary(results.summary);
  const std::string intervals =
      fmt::format("with {:g}% confidence intervals", 100 * read.confidence);
  if (read.burst_tests) {
    results.text +=
        fmt::format("{}\nMeasured over predicted burst pressure, {}\n{}A deck can include {}.\n",
                    io::describe(read.burst_tests->reading), intervals,
                    table_text(io::wording::model_error_rows(summary, io::wording::Naming::key)),
                    summary["burst_tests"]["fragment"].text());
  }
  if (read.verifications) {
    results.text += fmt::format("{}{}\nSizing, {}\n{}", results.text.empty() ? "" : "\n",
                                io::describe(read.verifications->reading), intervals,
                                calibrated_sizing_text(summary["sizing"]));
  }
  add_assumptions(assumptions, results);
  return results;
}

}  // namespace pipebound::app
