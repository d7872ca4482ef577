// The pieces of a deck that make a study use defects.csv.
#include <fmt/core.h>

#include "io/match_files.hpp"

namespace pipebound::io {
namespace {

/// A weaker correlation changes no result that matters, and would keep a deck from having its own.
constexpr double least_stated_correlation = 0.05;
/// A rate's bias must be above 0.
constexpr double least_rate_bias = 0.01;

std::string defects_fragment(const MatchDeck& deck, const matching::LastRun& growth) {
  const Tally& tally = deck.tallies.back();
  double thickest = 0;
  for (const pipe::Feature& feature : tally.features)
    thickest = std::max(thickest, deck.wall_at(feature).value());
  const evidence::Fitted& rate = growth.line.rate;
  const evidence::Fitted& bias = growth.line.biases.back();
  const double offset = (bias.upper - bias.value) * thickest / 100;
  std::string text = fmt::format(
      "# Written by pipebound match: each defect has its own depth and rate, in mm and years.\n"
      "# The offset and the bias span the {:g}% confidence intervals of the last tool's bias and "
      "of\n"
      "# the line's mean rate. Only the corrosion that match used is here, so heed its warnings "
      "too.\n"
      "[tally]\n"
      "file = \"defects.csv\"\n"
      "units = {{ depth = \"%\", depth_rate = \"mm/year\", depth_rate_sd = \"mm/year\" }}\n\n"
      "[variables]\n"
      "depth = {{ dist = \"normal\", mean = \"tally\", sd = \"tally\", offset = [{:.3g}, {:.3g}] "
      "}}\n"
      "depth_rate = {{ dist = \"lognormal\", mean = \"tally\", cov = \"tally\", bias = [{:.3g}, "
      "{:.3g}] }}\n",
      100 * deck.options.rate.confidence, -offset, offset,
      std::max(rate.lower / rate.value, least_rate_bias), rate.upper / rate.value);
  if (growth.depth_rate_correlation >= least_stated_correlation) {
    text += fmt::format(
        "\n# A defect that grew faster than was thought is deeper too.\n"
        "[[correlations]]\nbetween = [\"depth\", \"depth_rate\"]\ngaussian = {:.2f}\n",
        growth.depth_rate_correlation);
  }
  return text;
}

std::string new_defects_fragment(const MatchDeck& deck, const matching::LastRun& growth) {
  return fmt::format(
      "# Written by pipebound match: the upper end of the {:g}% confidence interval of the "
      "defects\n"
      "# that become reportable each year. They start at the last tool's threshold, in mm.\n"
      "[new_defects]\nrate = {:.4g}\ndepth = {:.3g}\n",
      100 * deck.options.rate.confidence, growth.new_defects.upper,
      deck.surveys.back().tool.low.threshold * deck.wall.value() / 100);
}

}  // namespace

std::vector<TextFile> match_fragments(const MatchDeck& deck, const matching::LastRun& growth) {
  return {{defects_fragment_name, defects_fragment(deck, growth)},
          {new_defects_fragment_name, new_defects_fragment(deck, growth)}};
}

}  // namespace pipebound::io
