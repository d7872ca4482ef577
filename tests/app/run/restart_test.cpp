// Checkpoints as a user meets them: runs that are killed, resumed, sharded and merged.
#include <csignal>

#include "app/run/cluster_support.hpp"
#include "pipebound/io/results.hpp"
#include "pipebound/parallel/journal.hpp"
#include "support/catch.hpp"

namespace pipebound::testing {
namespace {

std::size_t tasks_recalled(const Scratch& scratch) {
  const io::Results results = io::read_results(scratch / "out/results.h5");
  std::size_t recalled = 0;
  for (const auto& phase : results.timing["phases"])
    recalled += phase["recalled"].get<std::size_t>();
  return recalled;
}

TEST_CASE("a run stopped by one signal after another resumes to the same numbers") {
  const Restartable fleet;
  for (const int signal : {SIGTERM, SIGKILL, SIGUSR1}) {
    const std::uintmax_t before = fleet.checkpoint_size();
    Process process(pipebound_with(with_options(fleet_run, {"--resume"})), fleet.scratch.path());
    fleet.await_checkpoint(before + 2000);
    kill(process.id(), signal);
    const Finished stopped = process.wait();
    REQUIRE(stopped.status == 128 + signal);
    if (signal != SIGKILL) CHECK_THAT(stopped.err, mentions("run again with --resume"));
    CHECK_FALSE(exists(fleet.scratch / "out/summary.json"));
  }
  REQUIRE(fleet.run({"--resume"}, 3).status == 0);
  CHECK(tasks_recalled(fleet.scratch) > 30);
  fleet.check_as_unbroken();
}

TEST_CASE("killing any rank ends the job, which resumes on another number of ranks") {
  const int victim = GENERATE(0, 1);
  const Restartable fleet;
  Process job(noting_pids(2, pipebound_with(fleet_run)), fleet.scratch.path());
  fleet.await_checkpoint(3000);
  kill(std::stoi(fleet.scratch.read(fmt::format("pid{}", victim))), SIGKILL);
  REQUIRE(job.wait().status != 0);
  REQUIRE(fleet.run({"--resume"}).status == 0);
  CHECK(tasks_recalled(fleet.scratch) > 10);
  fleet.check_as_unbroken();
}

TEST_CASE("a full disk says so, and its torn checkpoint resumes") {
  const Restartable fleet;
  const Finished full = fleet.run_out_of_room(20);
  CHECK(full.status == 1);
  CHECK_THAT(full.err, mentions("cannot write out/checkpoint.bin") && mentions("--resume"));
  const Finished resumed = fleet.run({"--resume", "--quiet"});
  REQUIRE(resumed.status == 0);
  CHECK_THAT(resumed.err, mentions("torn or damaged"));
  fleet.check_as_unbroken();
}

TEST_CASE("a checkpoint of other input is refused and left as it is") {
  const Restartable fleet;
  fleet.run_out_of_room(4);
  const std::string checkpoint = fleet.scratch.read("out/checkpoint.bin");
  const auto check_refused = [&](const Arguments& options, const std::string& cause) {
    const Finished refused = fleet.run(options);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, mentions(cause));
    CHECK(fleet.scratch.read("out/checkpoint.bin") == checkpoint);
  };
  check_refused({"--resume", "--seed", "2"}, "made with --seed 1");
  fleet.scratch.write("lines.csv", table_of_lines(5));
  check_refused({"--resume"}, "a tally, table or deck that fleet.toml names has changed");
  write_fleet(fleet.scratch, table_of_lines(1), "stagger = false");
  check_refused({"--resume"}, "fleet.toml has changed");

  CHECK_THAT(fleet.run({}).err, mentions("--resume was not given"));
  CHECK(fleet.scratch.read("out/earlier/1/checkpoint.bin") == checkpoint);
}

TEST_CASE("a changed tally is refused on resume, but one that was only saved again is not") {
  const Restartable fleet;
  write_fleet(fleet.scratch, "name,tally.file,variables.depth.mean\na,listing.csv,tally\n",
              "stagger = false");
  fleet.scratch.write("listing.csv", "Depth (mm),Length (mm)\n3,200\n2.5,150\n");
  REQUIRE(fleet.run_out_of_room(2).status == 1);

  fleet.scratch.write("listing.csv", "Depth (mm),Length (mm)\n3,200\n2.6,150\n");
  const Finished refused = fleet.run({"--resume"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, mentions("a tally, table or deck that fleet.toml names has changed"));

  fleet.scratch.write("listing.csv", "Depth (mm);Length (mm)\r\n3,0;200\r\n2,5;150\r\n");
  REQUIRE(fleet.run({"--resume"}).status == 0);
  CHECK(tasks_recalled(fleet.scratch) > 0);
}

TEST_CASE("a second run in a folder in use is refused") {
  const Restartable fleet;
  Process first(pipebound_with(fleet_run), fleet.scratch.path());
  fleet.await_checkpoint(1);
  kill(first.id(), SIGSTOP);
  const Finished second = fleet.run({"--resume"});
  kill(first.id(), SIGCONT);
  CHECK(second.status == 2);
  CHECK_THAT(second.err, mentions("another run is writing"));
  CHECK(first.wait().status == 0);
  fleet.check_as_unbroken();
}

TEST_CASE("a checkpoint of format 1 opens") {
  const auto fixture = source_file("tests/fixtures/checkpoint_v1.bin");
  const parallel::JournalContents contents = parallel::read_journal(fixture);
  CHECK(contents.results.size() == 11);
  CHECK(contents.damaged_bytes == 0);

  const Restartable fleet;
  fleet.scratch.write("out/checkpoint.bin", file_bytes(fixture));
  const Finished resumed = fleet.run({"--resume"});
  REQUIRE(resumed.status == 0);
  CHECK_THAT(resumed.err, mentions("was made by pipebound 0.1.0"));
  fleet.check_as_unbroken();
}

TEST_CASE("a fleet's shards merge to the single run, and a missing one is named") {
  const Restartable fleet;
  REQUIRE(fleet.run({"--shard", "1/3"}).status == 0);
  REQUIRE(fleet.run({"--shard", "3/3"}, 2).status == 0);
  const Finished early = fleet.run({"--merge", "3"});
  CHECK(early.status == 2);
  CHECK_THAT(early.err, mentions("shard 2 of 3"));

  REQUIRE(fleet.run({"--shard", "2/3"}).status == 0);
  REQUIRE(fleet.run({"--merge", "3"}).status == 0);
  fleet.check_as_unbroken();

  fleet.scratch.write("lines.csv", table_of_lines(7));
  CHECK_THAT(fleet.run({"--merge", "3"}).err, mentions("out of date"));
  fleet.check_as_unbroken();
}

TEST_CASE("a sweep's shards, even empty ones, leave the merge nothing to compute") {
  const std::string command = GENERATE("plan", "reliability");
  const Scratch scratch;
  const std::string deck = source_file("tests/fixtures/sweep.toml");
  const Arguments sweep = {command, deck, "--out", "out"};
  for (const char* shard : {"1/4", "2/4", "3/4", "4/4"}) {
    REQUIRE(run_pipebound(scratch, with_options(sweep, {"--shard", shard})).status == 0);
  }
  REQUIRE(run_pipebound(scratch, with_options(sweep, {"--merge", "4"})).status == 0);
  CHECK(nlohmann::json::parse(scratch.read("out/summary.json")) == summary_of(command, deck));
  CHECK(parallel::read_journal(scratch / "out/checkpoint.bin").results.empty());
}

}  // namespace
}  // namespace pipebound::testing
