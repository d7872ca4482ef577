// Running the built program, or any other, as a user would.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "support/scratch.hpp"

namespace pipebound::testing {

using Arguments = std::vector<std::string>;

struct Finished {
  int status = 0;  ///< The exit status, or 128 plus the signal that ended it.
  std::string out;
  std::string err;
};

/// A child process working in `folder`. If it outlives this object it is terminated.
class Process {
 public:
  Process(const Arguments& command, const std::filesystem::path& folder);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  int id() const { return id_; }
  Finished wait();

 private:
  Scratch streams_;
  int id_ = 0;
};

/// `command` under mpirun if `ranks` is above 0, even as root and on too few cores.
Arguments on_ranks(int ranks, const Arguments& command);

/// The command that starts pipebound with `arguments`.
Arguments pipebound_with(const Arguments& arguments, int ranks = 0);

/// Runs pipebound in `scratch`: run_pipebound(scratch, {"plan", "deck.toml", "--out", "out"}, 2).
Finished run_pipebound(const Scratch& scratch, const Arguments& arguments, int ranks = 0);

/// The summary.json of a quiet run. Throws, with the program's message, if the run fails.
nlohmann::json summary_of(const std::string& command, const std::filesystem::path& deck,
                          int ranks = 0, const Arguments& options = {});

/// Runs tests/cases/<name> and returns each way in which it misses its expected.json.
std::vector<std::string> faults_of_case(const std::string& name, int ranks = 0);

}  // namespace pipebound::testing
