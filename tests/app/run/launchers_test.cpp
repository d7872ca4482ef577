// Right and wrong launchers, and ranks that go silent.
#include <csignal>
#include <list>

#include "app/run/cluster_support.hpp"
#include "pipebound/io/results.hpp"

namespace pipebound::testing {
namespace {

/// What srun --mpi=none, or the launcher of another MPI, tells a copy. Open MPI frees little of
/// what it allocates, so a build with sanitizers seeks no leaks here.
Arguments as_copy(const std::string& launcher, int copy, const Arguments& arguments) {
  const bool is_srun = launcher == "srun";
  return with_variables({is_srun ? "SLURM_STEP_NUM_TASKS=3" : "PMI_SIZE=3",
                         fmt::format("{}={}", is_srun ? "SLURM_PROCID" : "PMI_RANK", copy),
                         "LSAN_OPTIONS=detect_leaks=0"},
                        pipebound_with(arguments));
}

/// Runs a shell script on each rank. It has the program as $0, and its rank as $RANK.
Finished run_script(const Scratch& scratch, int ranks, const std::string& script) {
  const Arguments shell = {"timeout", "120", "sh", "-ec", "RANK=$OMPI_COMM_WORLD_RANK; " + script};
  return Process(on_ranks(ranks, with_options(shell, pipebound_with({}))), scratch.path()).wait();
}

TEST_CASE("copies that MPI did not join refuse one folder, and name the cure") {
  const std::string launcher = GENERATE("srun", "pmi");
  const Restartable fleet;
  Process first(as_copy(launcher, 0, fleet_run), fleet.scratch.path());
  fleet.await_checkpoint(1);
  kill(first.id(), SIGSTOP);
  const Finished second = Process(as_copy(launcher, 1, fleet_run), fleet.scratch.path()).wait();
  kill(first.id(), SIGCONT);
  const Finished running = first.wait();
  const Finished late = Process(as_copy(launcher, 2, fleet_run), fleet.scratch.path()).wait();
  for (const Finished& copy : {second, running, late}) {
    CHECK(copy.status == 2);
    CHECK_THAT(copy.err, mentions("3 copies") && mentions("--mpi=pmix") && mentions("--shard"));
  }
  CHECK_FALSE(exists(fleet.scratch / "out/summary.json"));
  REQUIRE(fleet.run({"--resume"}, 2).status == 0);
  fleet.check_as_unbroken();
}

TEST_CASE("copies that MPI did not join may each do a shard") {
  const std::string launcher = GENERATE("srun", "pmi");
  const Restartable fleet;
  std::list<Process> copies;
  for (int copy = 0; copy < 3; ++copy) {
    const Arguments shard = with_options(fleet_run, {"--shard", fmt::format("{}/3", copy + 1)});
    copies.emplace_back(as_copy(launcher, copy, shard), fleet.scratch.path());
  }
  for (Process& copy : copies) CHECK(copy.wait().status == 0);
  REQUIRE(fleet.run({"--merge", "3"}).status == 0);
  fleet.check_as_unbroken();
}

TEST_CASE("ranks that were given different runs form a team for each") {
  const Restartable fleet;
  REQUIRE(run_script(fleet.scratch, 3, "$0 fleet fleet.toml -o out --shard $((RANK % 2 + 1))/2")
              .status == 0);
  REQUIRE(fleet.run({"--merge", "2"}).status == 0);
  fleet.check_as_unbroken();

  // The third cannot see the deck, and serves the first.
  const std::string in_own_folder =
      "mkdir own$RANK; cd own$RANK; [ $RANK = 2 ] || cp ../*.toml ../*.csv .; $0 fleet fleet.toml";
  REQUIRE(run_script(fleet.scratch, 3, in_own_folder).status == 0);
  CHECK(io::read_results(fleet.scratch / "own0/results/results.h5").timing["ranks"] == 2);
  CHECK(io::read_results(fleet.scratch / "own1/results/results.h5").timing["ranks"] == 1);
}

TEST_CASE("a command without tasks starts no MPI, so any rank may run it at any time") {
  const Scratch scratch;
  const Finished ran = run_script(scratch, 2,
                                  "$0 --version; $0 --version; [ $RANK = 1 ] || exit 0;"
                                  "$0 init hotspots; $0 check hotspots.toml;"
                                  "$0 hotspots hotspots.toml; $0 report results");
  CHECK(ran.status == 0);
  CHECK_THAT(ran.out, mentions("is a valid deck") && mentions("Wrote results/report.html"));
}

TEST_CASE("a command without tasks is done once when every rank is given it") {
  const Scratch scratch;
  for (const Arguments& command : {Arguments{"init", "hotspots"},
                                   Arguments{"hotspots", "hotspots.toml"},
                                   {"report", "results"}}) {
    CAPTURE(command);
    CHECK(run_pipebound(scratch, command, 4).status == 0);
  }
  CHECK(exists(scratch / "results/summary.json"));
  CHECK_FALSE(exists(scratch / "results/earlier"));
  CHECK(run_pipebound(scratch, {"hotspots", "missing.toml", "--out", "none"}, 4).status == 2);
}

TEST_CASE("a copy does not leave its work to one that read an earlier deck") {
  const Scratch scratch;
  run_pipebound(scratch, {"init", "hotspots"});
  const auto run_as = [&](int copy) {
    Process(as_copy("srun", copy, {"hotspots", "hotspots.toml"}), scratch.path()).wait();
    return exists(scratch / "results/earlier");
  };
  CHECK_FALSE(run_as(0));
  CHECK_FALSE(run_as(1));
  scratch.write("hotspots.toml", scratch.read("hotspots.toml") + "# changed\n");
  CHECK(run_as(2));
}

TEST_CASE("a launcher's only task may make one run after another") {
  const Restartable fleet;
  CHECK(run_script(fleet.scratch, 1, "$0 fleet fleet.toml -o first; $0 fleet fleet.toml -o out")
            .status == 0);
  fleet.check_as_unbroken();
}

TEST_CASE("a rank that never joins ends the job with a message") {
  const Restartable fleet;
  const Finished ended = run_script(
      fleet.scratch, 2, "[ $RANK = 0 ] || exec sleep 100; $0 fleet fleet.toml --max-silence 1");
  CHECK(ended.status == 1);
  CHECK_THAT(ended.err, mentions("MPI has not started in 10 s"));
}

TEST_CASE("a rank that goes silent ends the job with a message, and the job resumes") {
  const int victim = GENERATE(0, 1);
  const Restartable fleet;
  Process job(noting_pids(2, pipebound_with(with_options(fleet_run, {"--max-silence", "2"}))),
              fleet.scratch.path());
  fleet.await_checkpoint(3000);
  kill(std::stoi(fleet.scratch.read(fmt::format("pid{}", victim))), SIGSTOP);
  const Finished ended = job.wait();
  CHECK(ended.status == 1);
  CHECK_THAT(ended.err, mentions(fmt::format("rank {} on ", victim)) &&
                            mentions("has been silent for 2 s") && mentions("--resume"));
  REQUIRE(fleet.run({"--resume"}).status == 0);
  fleet.check_as_unbroken();
}

TEST_CASE("a job that is suspended as a whole goes on afterwards") {
  const Restartable fleet;
  Process job(noting_pids(2, pipebound_with(with_options(fleet_run, {"--max-silence", "2"}))),
              fleet.scratch.path());
  fleet.await_checkpoint(3000);
  const auto signal_all = [&](int signal) {
    for (const char* file : {"pid0", "pid1"}) kill(std::stoi(fleet.scratch.read(file)), signal);
  };
  signal_all(SIGSTOP);
  std::this_thread::sleep_for(std::chrono::seconds(3));
  signal_all(SIGCONT);
  REQUIRE(job.wait().status == 0);
  fleet.check_as_unbroken();
}

}  // namespace
}  // namespace pipebound::testing
