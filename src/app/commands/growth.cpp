#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "app/commands.hpp"
#include "app/commands/assumptions.hpp"
#include "app/terminal/text_table.hpp"
#include "io/growth_files.hpp"
#include "io/wording/matching.hpp"

namespace pipebound::app {
namespace {

std::string with_interval(const evidence::Fitted& fitted, const char* style, double factor = 1) {
  const auto shown = [&](double value) { return fmt::format(fmt::runtime(style), factor * value); };
  return fmt::format("{} ({} to {})", shown(fitted.value), shown(fitted.lower),
                     shown(fitted.upper));
}

std::string populations_text(const io::GrowthDeck& deck, const evidence::GrowthAnalysis& analysis) {
  TextTable table({"run", "reported", "false calls", "true count", "true mean", "likely largest"});
  for (std::size_t i = 0; i < deck.runs.size(); ++i) {
    const evidence::TruePopulation& run = analysis.runs[i];
    table.add_row({deck.runs[i].name, std::to_string(deck.runs[i].depths.size()),
                   fmt::format("{:.0f}", run.false_calls), with_interval(run.count, "{:.0f}"),
                   with_interval(run.mean, "{:.1f}"),
                   with_interval(run.most_probable_largest, "{:.0f}")});
  }
  return fmt::format(
      "Defects above each threshold, in % of wall, with {:g}% confidence intervals\n{}",
      100 * deck.options.confidence, table.text());
}

std::string estimate_text(const io::GrowthDeck& deck, const evidence::GrowthEstimate& growth) {
  std::string text =
      fmt::format("\nMean growth: {} % of wall a year\nScale of the gamma process: {} % of wall\n",
                  with_interval(growth.mean_rate, "{:.3g}"), with_interval(growth.scale, "{:.3g}"));
  if (deck.wall) {
    text += fmt::format("On a wall of {:.4g} mm: {} mm a year; a deck can include {}\n", *deck.wall,
                        with_interval(growth.mean_rate, "{:.3g}", *deck.wall / 100),
                        io::growth_fragment_name);
  } else {
    text += "No wall thickness is known; set growth.wall to get the rate as a deck fragment.\n";
  }
  text +=
      std::all_of(deck.tools.begin(), deck.tools.end(), std::mem_fn(&evidence::ToolRange::is_exact))
          ? "The intervals take the tools' figures as exact. If one may be off, give it as [low, "
            "high].\n\n"
          : "The intervals cover those of the tools' figures.\n\n";

  const double critical = deck.options.critical_depth;
  TextTable table({"years on", "mean depth", fmt::format("P(depth > {:g}%)", critical),
                   fmt::format("defects past {:g}%", critical), "likely largest"});
  for (const evidence::GrowthForecast& forecast : growth.forecasts) {
    table.add_row({fmt::format("{:g}", forecast.years),
                   fmt::format("{:.1f}", forecast.population.mean()),
                   fmt::format("{:.2g}", forecast.exceedance.value),
                   with_interval(forecast.count_past_critical, "{:.3g}"),
                   with_interval(forecast.most_probable_largest, "{:.0f}")});
  }
  return text + table.text();
}

}  // namespace

io::Results growth_command(Run& run) {
  const io::Deck deck = run.read_deck();
  const auto assumptions = io::read_assumptions(deck.root());
  io::Warnings warnings;
  const io::GrowthDeck study = io::read_growth_deck(deck.root(), warnings);
  run.warn(warnings);
  const evidence::GrowthAnalysis analysis =
      evidence::analyse_growth(study.runs, study.tools, study.options);

  io::Results results = io::growth_results(study, analysis);
  results.sources = io::sources_of(deck);
  for (const io::Tally& tally : study.tallies) results.text += io::describe(tally) + '\n';
  results.text += populations_text(study, analysis);
  if (analysis.growth) results.text += estimate_text(study, *analysis.growth);
  for (const std::string& reason : analysis.reasons) {
    results.text += fmt::format("\nNo growth rate: {}.\n", reason);
    run.progress.warn("no growth rate: " + reason);
  }
  if (analysis.status == evidence::GrowthStatus::not_comparable)
    run.warn({std::string(io::wording::try_matching)});
  run.warn(analysis.warnings);
  add_assumptions(assumptions, results);
  return results;
}

}  // namespace pipebound::app
