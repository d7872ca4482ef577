#include <algorithm>
#include <chrono>
#include <cmath>
#include <set>

#include "io/wording/advice.hpp"
#include "pipebound/app/command.hpp"
#include "pipebound/io/deck.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/version.hpp"

namespace pipebound::app {
namespace {

nlohmann::ordered_json timing_of(const parallel::Farm& farm, double wall_seconds) {
  auto phases = nlohmann::ordered_json::array();
  for (const parallel::PhaseRecord& phase : farm.phases()) {
    std::vector<double> task_seconds = phase.task_seconds;
    for (double& seconds : task_seconds) seconds = std::round(seconds * 1e6) / 1e6;
    phases.push_back({{"label", phase.label},
                      {"wall_seconds", phase.wall_seconds},
                      {"recalled", phase.recalled},
                      {"dispatched", phase.dispatched},
                      {"dispatch_seconds", phase.dispatch_seconds},
                      {"round_trips", phase.round_trips},
                      {"round_trip_seconds", phase.round_trip_seconds},
                      {"task_seconds", task_seconds}});
  }
  return {{"ranks", farm.ranks()}, {"wall_seconds", wall_seconds}, {"phases", phases}};
}

}  // namespace

io::Deck Run::read_deck() const {
  return deck_text ? io::Deck::parse(*deck_text, deck.string(), deck.parent_path())
                   : io::Deck::read(deck);
}

void Run::warn(const io::Warnings& texts) {
  std::set<std::string> given(warnings.begin(), warnings.end());
  for (const std::string& text : texts) {
    if (!given.insert(text).second) continue;
    progress.warn(text);
    warnings.push_back(text);
  }
}

const Command& command_named(std::string_view name) {
  const auto found = std::find_if(commands().begin(), commands().end(),
                                  [&](const Command& command) { return command.name == name; });
  if (found == commands().end()) {
    throw io::InputError("there is no command \"" + std::string(name) + '"');
  }
  return *found;
}

io::Results run_command(const Command& command, Run& run) {
  const auto start = std::chrono::steady_clock::now();
  io::Results results = command.answer(run);
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  results.summary["warnings"] = run.warnings;
  for (const std::string& doubt : io::wording::doubts_about(results.summary))
    run.progress.warn(doubt);
  results.command = command.name;
  results.seed = run.seed;
  results.program_version = io::program_version();
  results.commit = io::program_commit();
  results.timing = timing_of(run.farm, took.count());
  return results;
}

io::Results run_command(std::string_view name, const std::filesystem::path& deck,
                        std::uint64_t seed) {
  parallel::Farm farm(task_kinds());
  Progress silent;
  Run run{deck, seed, farm, silent};
  return run_command(command_named(name), run);
}

}  // namespace pipebound::app
