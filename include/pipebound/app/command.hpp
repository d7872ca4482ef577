// The commands, and how to run one without the command line.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "pipebound/app/progress.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/parallel/farm.hpp"

namespace pipebound::app {

inline constexpr std::uint64_t default_seed = 1;

/// One of the `count` jobs of an array, numbered from 1. The jobs are dealt the work in turn.
struct Shard {
  int number = 1;
  int count = 1;

  bool takes(std::size_t piece) const { return static_cast<int>(piece % count) + 1 == number; }
};

/// Thrown by a command when its shard's tasks are done. Results come only from the merge.
struct ShardFinished {};

/// What a command is given. It runs on the master alone, and reaches other ranks through `farm`.
struct Run {
  std::filesystem::path deck;
  std::uint64_t seed;
  parallel::Farm& farm;
  Progress& progress;
  std::optional<Shard> shard = {};
  std::optional<std::string> deck_text = {};  ///< If set, it stands for what `deck` holds.
  io::Warnings warnings = {};  ///< Those given so far, for the summary and the report.

  io::Deck read_deck() const;

  /// Shows each that is new at once, even when quiet.
  void warn(const io::Warnings& texts);
};

struct Command {
  std::string_view name;
  std::string_view purpose;  ///< One line for --help.

  /// Fills in the summary, text, tables, files and sources, and writes nothing itself. Bad input
  /// is an io::InputError or a std::domain_error.
  io::Results (*answer)(Run& run);

  bool shards = false;  ///< Whether it has tasks for ranks, and heeds `Run::shard`.
};

const std::vector<Command>& commands();

/// Throws io::InputError if there is none.
const Command& command_named(std::string_view name);

/// Every kind of task that the commands give to a farm.
parallel::TaskKinds task_kinds();

/// Runs `command`, and stamps its results with the command, seed, version and timing.
io::Results run_command(const Command& command, Run& run);

/// Runs the command called `name` on the calling thread, silently, with no MPI and no output files.
io::Results run_command(std::string_view name, const std::filesystem::path& deck,
                        std::uint64_t seed = default_seed);

}  // namespace pipebound::app
