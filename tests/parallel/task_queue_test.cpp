#include "parallel/task_queue.hpp"

#include "support/catch.hpp"

namespace pipebound::parallel {
namespace {

std::vector<Task> blank_tasks(std::size_t count) {
  return std::vector(count, Task{std::make_shared<Context>("blank", ""), ""});
}

std::vector<Task> nothing_follows(const Bytes& /*result*/) { return {}; }

/// As if each of a batch's first `count` tasks took `seconds`.
void finish_some(TaskQueue& phase, const TaskQueue::Batch& batch, std::size_t count,
                 double seconds) {
  phase.finish(batch.indices, Reply(count, {Outcome::Status::done, "", seconds}),
               TaskQueue::Doer::worker);
}

TEST_CASE("batches take about a quarter of a second, and shrink to one task at the end") {
  const std::vector<Round> rounds{{"", nothing_follows}};
  TaskQueue phase(blank_tasks(200), rounds, nullptr, {});
  std::vector<std::size_t> sizes;
  for (auto batch = phase.take_batch(4, false); !batch.indices.empty();
       batch = phase.take_batch(4, false)) {
    sizes.push_back(batch.indices.size());
    finish_some(phase, batch, sizes.back(), 0.024);
  }
  CHECK(sizes[0] == 1);
  CHECK(sizes[1] == 11);
  CHECK(std::is_sorted(sizes.rbegin(), sizes.rend() - 1));
  CHECK(sizes[sizes.size() - 8] == 1);
}

TEST_CASE("among many ranks, batches stay long enough for the master to keep up") {
  const std::vector<Round> rounds{{"", nothing_follows}};
  TaskQueue phase(blank_tasks(8), rounds, nullptr, {});
  finish_some(phase, phase.take_batch(1000, false), 1, 0.01 - 2e-6);
  CHECK(phase.take_batch(1000, false).indices.size() == 5);
  CHECK(phase.take_batch(1000, false).indices.size() == 2);
}

TEST_CASE("batches grow again when short tasks follow long ones") {
  const std::vector<Round> rounds{{"", nothing_follows}};
  TaskQueue phase(blank_tasks(5000), rounds, nullptr, {});
  std::size_t size = 0;
  for (std::size_t done = 0; done < 2000; done += size) {
    const auto batch = phase.take_batch(4, false);
    size = batch.indices.size();
    finish_some(phase, batch, size, done < 1000 ? 1 : 0.024);
  }
  CHECK(size == 11);
}

TEST_CASE("tasks that are handed back go out first, and a round starts before the last one ends") {
  const std::vector<Round> rounds{{"", [](const Bytes&) { return blank_tasks(1); }},
                                  {"", nothing_follows}};
  TaskQueue phase(blank_tasks(7), rounds, nullptr, {});
  finish_some(phase, phase.take_batch(1, false), 1, 0.001);
  const TaskQueue::Batch batch = phase.take_batch(1, false);
  REQUIRE(batch.indices == TaskQueue::Indices{1, 2, 3});
  finish_some(phase, batch, 1, 0.6);
  CHECK(phase.deliver());
  for (const std::size_t expected : {2, 3, 4, 5, 6, 7})
    CHECK(phase.await_task()->index == expected);
}

}  // namespace
}  // namespace pipebound::parallel
