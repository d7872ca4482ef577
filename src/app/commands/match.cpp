#include <fmt/core.h>

#include "app/commands.hpp"
#include "app/commands/assumptions.hpp"
#include "app/terminal/text_table.hpp"
#include "io/match_files.hpp"
#include "io/wording/matching.hpp"

namespace pipebound::app {
namespace {

std::string comparison_text(const io::wording::Field& summary) {
  using namespace io::wording;
  std::string text = table_text(run_pair_rows(summary)) +
                     titled_table("Stretches that cannot be compared", stretch_rows(summary));
  if (const Field test = summary["back_test"]) {
    text += titled_table(
                fmt::format(
                    "Back-test: the error in % of wall when {} is forecast from the earlier runs",
                    test["run"].text()),
                back_test_rows(test)) +
            deep_features_text(test) + '\n' +
            titled_table("The deepest of those", unforetold_rows(test));
  }
  if (const Field growth = summary["growth"]; growth["mean_rate"]) {
    text += fmt::format(
                "\nNew defects a year: {}\nJoints that grow significantly faster than the line: {} "
                "of {}\n",
                fitted_text(growth, "new_defects"), growth["fast_joints"].size(),
                figure(growth["joints_tested"])) +
            titled_table("The fastest of those", fast_joint_rows(growth));
  }
  const Advice advice = matched_growth(summary);
  text += fmt::format("\n{}\n{}\n", advice.action, advice.reason);
  for (const std::string& caveat : advice.caveats) text += caveat + '\n';
  return text;
}

io::matching::Comparison compare_deck(const io::Deck& deck, const io::MatchDeck& read) {
  try {
    return io::matching::compare_runs(read.surveys, read.options);
  } catch (const io::matching::NotAligned& error) {
    const auto place = std::find(read.in_deck_order.begin(), read.in_deck_order.end(), error.later);
    deck.root().at("runs").elements()[place - read.in_deck_order.begin()].at("file").fail(
        fmt::format("{} and {} do not seem to be of the same line: they share no sequence of joint "
                    "lengths that "
                    "chance would not give",
                    read.tallies[error.later - 1].source, read.tallies[error.later].source));
  }
}

}  // namespace

io::Results match_command(Run& run) {
  const io::Deck deck = run.read_deck();
  const auto assumptions = io::read_assumptions(deck.root());
  io::Warnings warnings;
  const io::MatchDeck read = io::read_match_deck(deck.root(), warnings);
  run.warn(warnings);

  io::Results results = io::match_results(read, compare_deck(deck, read));
  results.sources = io::sources_of(deck);
  for (const io::Tally& tally : read.tallies) results.text += io::describe(tally) + '\n';
  results.text += comparison_text(results.summary);
  run.warn(io::wording::match_warnings(results.summary));
  add_assumptions(assumptions, results);
  return results;
}

}  // namespace pipebound::app
