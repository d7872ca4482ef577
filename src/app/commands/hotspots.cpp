#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/commands/assumptions.hpp"
#include "app/terminal/text_table.hpp"
#include "io/hot_spot_files.hpp"

namespace pipebound::app {
namespace {

std::string spot_range(const std::string& lower, const std::string& upper) {
  return lower == upper ? lower : lower + " to " + upper;
}

std::vector<std::string> spot_row(const io::NamedSpotGroup& group,
                                  const evidence::SpotAnalysis& found) {
  const auto fraction = [](double value) { return fmt::format("{:.3g}", value); };
  const auto count = [](const std::optional<std::int64_t>& spots) {
    return spots ? std::to_string(*spots) : "out of reach";
  };
  const auto target = group.spots.target_mean;
  return {group.name,
          std::to_string(group.spots.inspected),
          std::to_string(group.spots.corroded),
          spot_range(fraction(found.mean.lower), fraction(found.mean.upper)),
          fmt::format("{:.3g} to {:.3g} ({:g}%)", found.credible_lower.lower,
                      found.credible_upper.upper, 100 * group.spots.credibility),
          target ? fraction(*target) : "",
          target ? spot_range(count(found.further_needed.lower), count(found.further_needed.upper))
                 : ""};
}

}  // namespace

io::Results hotspots_command(Run& run) {
  const io::Deck deck = run.read_deck();
  const auto assumptions = io::read_assumptions(deck.root());
  const std::vector<io::NamedSpotGroup> groups = io::read_spot_groups(deck.root());

  std::vector<evidence::SpotAnalysis> analyses;
  TextTable table({"group", "inspected", "corroded", "mean fraction corroded", "credible interval",
                   "target", "further clean spots"});
  for (const io::NamedSpotGroup& group : groups) {
    analyses.push_back(evidence::analyse_spots(group.spots));
    table.add_row(spot_row(group, analyses.back()));
    for (const std::string& warning : io::spot_warnings(group, analyses.back())) {
      run.progress.warn(warning);
    }
  }

  io::Results results = io::hot_spot_results(groups, analyses);
  results.sources = io::sources_of(deck);
  results.text = table.text();
  add_assumptions(assumptions, results);
  return results;
}

}  // namespace pipebound::app
