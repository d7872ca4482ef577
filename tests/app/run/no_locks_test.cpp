// File systems that have no locks, or locks that other nodes do not see.
#include <csignal>

#include "app/run/cluster_support.hpp"

namespace pipebound::testing {
namespace {

Arguments without_locks(const Arguments& arguments, const std::string& kind = "none") {
  return with_variables(
      {"LD_PRELOAD=" PIPEBOUND_NO_LOCKS, "NO_LOCKS=" + kind, "HDF5_USE_FILE_LOCKING=TRUE"},
      pipebound_with(arguments));
}

TEST_CASE("without locks a killed run resumes, and its report can be drawn again") {
  const Restartable fleet;
  const auto run = [&](const Arguments& arguments) {
    return Process(without_locks(arguments), fleet.scratch.path()).wait();
  };
  Process killed(without_locks(fleet_run), fleet.scratch.path());
  fleet.await_checkpoint(3000);
  kill(killed.id(), SIGKILL);
  killed.wait();
  REQUIRE(run(with_options(fleet_run, {"--resume"})).status == 0);
  fleet.check_as_unbroken();
  CHECK(run({"report", "out"}).status == 0);
  CHECK_FALSE(exists(fleet.scratch / "out/.lock"));
}

TEST_CASE("a folder that a run on another node keeps renewing is refused") {
  const std::string kind = GENERATE("none", "local");
  const Restartable fleet;
  fleet.scratch.write("out/.lock", "elsewhere 1 1 0\n");
  const Process holder(
      {"sh", "-c", "while sleep 0.2; do date '+elsewhere 1 1 %N' 1<>out/.lock; done"},
      fleet.scratch.path());
  const Finished refused = Process(without_locks(fleet_run, kind), fleet.scratch.path()).wait();
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, mentions("another run is writing"));
}

TEST_CASE("without locks a second run is refused while the first is alive") {
  const Restartable fleet;
  // The first holds the folder while it waits to read its deck from a pipe.
  REQUIRE(Process({"mkfifo", "pipe.toml"}, fleet.scratch.path()).wait().status == 0);
  const Process first(without_locks({"fleet", "pipe.toml", "--out", "out"}), fleet.scratch.path());
  while (!exists(fleet.scratch / "out/.lock")) std::this_thread::yield();
  const Finished second = Process(without_locks(fleet_run), fleet.scratch.path()).wait();
  CHECK(second.status == 2);
  CHECK_THAT(second.err, mentions("another run is writing"));
}

TEST_CASE("a run that stands still loses its folder, and then writes no results") {
  const Restartable fleet;
  Process frozen(without_locks(with_options(fleet_run, {"--seed", "2"})), fleet.scratch.path());
  fleet.await_checkpoint(1);
  kill(frozen.id(), SIGSTOP);
  const Finished second = Process(without_locks(fleet_run), fleet.scratch.path()).wait();
  kill(frozen.id(), SIGCONT);
  const Finished woken = frozen.wait();
  CHECK(second.status == 0);
  CHECK(woken.status == 1);
  CHECK_THAT(woken.err, mentions("no longer holds the folder"));
  fleet.check_as_unbroken();
}

}  // namespace
}  // namespace pipebound::testing
