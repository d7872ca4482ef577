#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipebound::testing {
namespace {

TEST_CASE("help and version go to standard output") {
  const Scratch scratch;
  CHECK_THAT(run_pipebound(scratch, {"--version"}).out, mentions("pipebound 0."));
  CHECK_THAT(run_pipebound(scratch, {"--help"}).out, mentions("fleet") && mentions("Exit status"));
  CHECK_THAT(run_pipebound(scratch, {"plan", "--help"}).out,
             mentions("--resume") && mentions("--shard"));
}

TEST_CASE("a bad command line exits 2 with its cause, and writes nothing") {
  const auto [arguments, cause] = GENERATE(table<Arguments, std::string>({
      {Arguments{}, "no command given"},
      {Arguments{"plna", "deck.toml"}, "unknown command \"plna\""},
      {Arguments{"plan"}, "deck is required"},
      {Arguments{"plan", "deck.toml"}, "deck.toml"},
      {Arguments{"plan", "deck.toml", "--sed", "1"}, "--sed"},
      {Arguments{"plan", "deck.toml", "--seed=-1"}, "not a whole number"},
      {Arguments{"plan", "deck.toml", "--shard", "0/3"}, "from 1 to 3"},
      {Arguments{"plan", "deck.toml", "--shard", "1/3", "--merge", "3"}, "excludes"},
  }));
  const Scratch scratch;
  const Finished run = run_pipebound(scratch, arguments);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, mentions(cause));
  CHECK(is_empty(scratch.path()));
}

TEST_CASE("under MPI a bad deck is reported once") {
  const Scratch scratch;
  scratch.write("deck.toml", "[flete]\n");
  const Finished run = run_pipebound(scratch, {"fleet", "deck.toml"}, 3);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, mentions("deck.toml:1"));
  CHECK(run.err.find("deck.toml:1") == run.err.rfind("deck.toml:1"));
}

}  // namespace
}  // namespace pipebound::testing
