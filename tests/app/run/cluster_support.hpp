// A run that lasts long enough to be disturbed, and the surroundings of a cluster.
#pragma once

#include <thread>

#include "app/fleet_support.hpp"
#include "support/catch.hpp"

namespace pipebound::testing {

inline const Arguments fleet_run = {"fleet", "fleet.toml", "--out", "out"};

inline Arguments with_options(Arguments arguments, const Arguments& options) {
  arguments.insert(arguments.end(), options.begin(), options.end());
  return arguments;
}

/// A fleet of a few hundred tasks, and what it gives when nothing disturbs it. Its accuracy makes
/// it last long enough to be stopped midway.
struct Restartable {
  Restartable() {
    std::string table = "name,variables.depth_rate.mean,solver.target_cov\n";
    for (int i = 0; i < 6; ++i) table += fmt::format("line {0},0.1{0},0.008\n", i);
    write_fleet(scratch, table, "[budget]\ninspections_per_year = 2\n");
  }

  Finished run(const Arguments& options, int ranks = 0) const {
    return run_pipebound(scratch, with_options(fleet_run, options), ranks);
  }

  /// A limit on file size, in blocks of 512 bytes, stops a run as a full disk does.
  Finished run_out_of_room(int blocks) const {
    const std::string limit = fmt::format("ulimit -f {} && exec \"$@\"", blocks);
    return Process(with_options({"sh", "-c", limit, "sh"}, pipebound_with(fleet_run)),
                   scratch.path())
        .wait();
  }

  std::uintmax_t checkpoint_size() const {
    return exists(scratch / "out/checkpoint.bin") ? file_size(scratch / "out/checkpoint.bin") : 0;
  }

  void await_checkpoint(std::uintmax_t size) const {
    for (int tries = 0; tries < 60'000 && checkpoint_size() < size; ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    REQUIRE(checkpoint_size() >= size);
  }

  void check_as_unbroken() const {
    static const std::string unbroken = [] {
      const Restartable whole;
      whole.run({});
      return whole.scratch.read("out/summary.json");
    }();
    CHECK((scratch.read("out/summary.json") == unbroken));
  }

  Scratch scratch;
};

/// `command` with these NAME=VALUE in its environment.
inline Arguments with_variables(const Arguments& variables, const Arguments& command) {
  return with_options(with_options({"env"}, variables), command);
}

/// `command` on ranks that each write their process id to pid0, pid1 and so on.
inline Arguments noting_pids(int ranks, const Arguments& command) {
  const Arguments noting = {"sh", "-c", "echo $$ > pid$OMPI_COMM_WORLD_RANK && exec \"$@\"", "sh"};
  return on_ranks(ranks, with_options(noting, command));
}

}  // namespace pipebound::testing
