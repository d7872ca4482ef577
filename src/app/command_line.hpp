#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "pipebound/app/command.hpp"

namespace pipebound::app {

struct Options {
  enum class Action { run, report, init, check };

  Action action = Action::run;
  std::string command;
  std::filesystem::path deck;
  std::filesystem::path out = "results";
  std::uint64_t seed = default_seed;
  bool quiet = false;
  bool resume = false;
  std::optional<Shard> shard;
  int merge = 0;  ///< How many shards to merge, if any.

  /// Longer than a network or a swapping node stalls, and little beside a job's time limit.
  std::chrono::seconds longest_silence{60};
};

/// What the user asked for, or nothing if that was help or the version, which are printed here.
/// Throws io::InputError.
std::optional<Options> parse_command_line(int argc, const char* const* argv);

}  // namespace pipebound::app
