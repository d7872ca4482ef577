#include "app/run/job_size.hpp"

#include "support/catch.hpp"
#include "support/program.hpp"

namespace pipebound::app {
namespace {

TEST_CASE("a job gets the ranks that it can keep busy, and a generous time limit") {
  CHECK(job_size_for({}).ranks == 1);
  CHECK(job_size_for({{0.01, 0.01}}).minutes == 10);

  const JobSize one_long_task = job_size_for({{3600}});
  CHECK(one_long_task.ranks == 1);
  CHECK(one_long_task.minutes == 610);

  // 10,000 s of work on 2,048 ranks take 6.9 s, with the master's second and the last task's.
  const JobSize many_tasks = job_size_for({std::vector(10'000, 1.0)});
  CHECK(many_tasks.ranks == 2048);
  CHECK(many_tasks.processor_seconds == 10'000);
  CHECK(job_size_for(std::vector(100, std::vector(100, 1.0))).ranks == 32);
  CHECK_THAT(describe(one_long_task), mentions("60 minutes") && mentions("--time=10:10:00"));
}

TEST_CASE("check suggests more ranks for a finer target") {
  const testing::Scratch scratch;
  const auto ranks_for = [&](const std::string& cov) {
    scratch.write("deck.toml", "include = '" +
                                   testing::source_file("inputs/x52_plan.toml").string() +
                                   "'\nsolver.target_cov = " + cov);
    const std::string said = run_pipebound(scratch, {"check", "deck.toml"}).out;
    return std::stoi(said.substr(said.find("--ntasks=") + 9));
  };
  CHECK(ranks_for("0.001") > ranks_for("0.01"));
}

}  // namespace
}  // namespace pipebound::app
