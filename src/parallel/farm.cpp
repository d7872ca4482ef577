#include "pipebound/parallel/farm.hpp"

#include <deque>
#include <future>
#include <utility>

#include "parallel/task_queue.hpp"
#include "parallel/worker.hpp"
#include "pipebound/parallel/bytes.hpp"
#include "pipebound/parallel/ranks.hpp"

namespace pipebound::parallel {
namespace {

/// With more ranks than this, the master's core is worth more for dispatching than for computing.
constexpr int most_ranks_with_computing_master = 64;

/// The master's side of the talk with the workers.
class Dispatcher {
 public:
  explicit Dispatcher(Ranks& ranks) : ranks_(ranks), workers_(ranks.size()) {
    for (int rank = ranks.size() - 1; rank > 0; --rank) idle_.push_back(rank);
  }

  void run(TaskQueue& queue) {
    do {
      const double start = thread_seconds();
      bool busy = false;
      while (step(queue)) busy = true;
      if (busy) queue.charge(thread_seconds() - start);
    } while (!queue.wait(backoff_.next()));
  }

 private:
  struct Worker {
    std::deque<TaskQueue::Indices> batches;  ///< Sent and not yet answered.
    RecentContexts<bool> holds;
    std::optional<std::chrono::steady_clock::time_point> woken;  ///< By the first of the batches.
  };

  /// Does the most urgent thing, and says whether there was any.
  bool step(TaskQueue& queue) { return employ_idle(queue) || queue.deliver() || take_reply(queue); }

  bool employ_idle(TaskQueue& queue) {
    if (idle_.empty() || !assign(queue, idle_.back())) return false;
    idle_.pop_back();
    return true;
  }

  bool take_reply(TaskQueue& queue) {
    const auto message = ranks_.receive();
    if (!message) return false;
    auto reply = from_bytes<Reply>(message->bytes);
    double seconds = 0;
    for (const Outcome& outcome : reply) seconds += outcome.elapsed_seconds;
    if (const auto woken = std::exchange(workers_[message->sender].woken, std::nullopt))
      queue.note_round_trip(Seconds(std::chrono::steady_clock::now() - *woken).count() - seconds);
    backoff_.expect_in(seconds / static_cast<double>(workers_.size() - 1));

    auto& batches = workers_[message->sender].batches;
    queue.finish(batches.front(), std::move(reply), TaskQueue::Doer::worker);
    batches.pop_front();
    // A second batch, queued at the worker, hides the master's delay in answering.
    while (batches.size() < 2 && assign(queue, message->sender)) {
    }
    if (batches.empty()) idle_.push_back(message->sender);
    return true;
  }

  bool assign(TaskQueue& queue, int rank) {
    Worker& worker = workers_[rank];
    TaskQueue::Batch batch =
        queue.take_batch(workers_.size(), /*to_queue=*/!worker.batches.empty());
    if (batch.indices.empty()) return false;
    Assignment assignment{batch.context->key(), {}, {}, std::move(batch.requests)};
    if (!std::exchange(worker.holds.use(batch.context->key()), true)) {
      assignment.kind = batch.context->kind();
      assignment.context = batch.context->bytes();
    }
    ranks_.send(rank, to_bytes(assignment));
    if (worker.batches.empty()) worker.woken = std::chrono::steady_clock::now();
    worker.batches.push_back(std::move(batch.indices));
    return true;
  }

  Ranks& ranks_;
  std::vector<Worker> workers_;
  std::vector<int> idle_;
  Backoff backoff_;
};

}  // namespace

struct Farm::State {
  explicit State(TaskKinds kinds) : this_rank(std::move(kinds)) {}

  /// False if no task is left.
  bool compute_one(TaskQueue& queue) {
    const auto taken = queue.await_task();
    if (taken)
      queue.finish({taken->index}, {this_rank.perform(taken->task)}, TaskQueue::Doer::master);
    return taken.has_value();
  }

  void compute_alone(TaskQueue& queue) {
    do {
      while (queue.deliver()) {
      }
    } while (compute_one(queue));
  }

  void share_out(TaskQueue& queue) {
    std::future<void> own_share;
    if (ranks <= most_ranks_with_computing_master) {
      own_share = std::async(std::launch::async, [&] {
        while (compute_one(queue)) {
        }
      });
    }
    try {
      dispatcher->run(queue);
    } catch (...) {
      queue.abandon();
      throw;
    }
  }

  Worker this_rank;
  int ranks = 1;
  std::unique_ptr<Dispatcher> dispatcher;
  Observer observer;
  std::shared_ptr<Checkpoint> checkpoint;
  std::vector<PhaseRecord> phases;
};

Farm::Farm(TaskKinds kinds) : state_(std::make_unique<State>(std::move(kinds))) {}

Farm::Farm(TaskKinds kinds, Ranks& ranks) : Farm(std::move(kinds)) {
  state_->ranks = ranks.size();
  if (ranks.size() > 1) state_->dispatcher = std::make_unique<Dispatcher>(ranks);
}

Farm::~Farm() = default;

std::vector<Bytes> Farm::run(const std::string& label, const std::vector<Task>& tasks,
                             Place place) {
  std::vector<Bytes> results;
  const auto collect = [&](Bytes result) {
    results.push_back(std::move(result));
    return std::vector<Task>();
  };
  run_rounds(tasks, {{label, collect}}, place);
  return results;
}

void Farm::run_rounds(std::vector<Task> tasks, const std::vector<Round>& rounds, Place place) {
  if (tasks.empty()) return;
  TaskQueue queue(std::move(tasks), rounds, state_->checkpoint.get(), state_->observer);
  if (state_->dispatcher && place == Place::any_rank) {
    state_->share_out(queue);
  } else {
    state_->compute_alone(queue);
  }
  for (PhaseRecord& record : queue.records()) state_->phases.push_back(std::move(record));
  queue.throw_first_failure();
}

void Farm::watch(Observer observer) { state_->observer = std::move(observer); }

void Farm::use(std::shared_ptr<Checkpoint> checkpoint) {
  state_->checkpoint = std::move(checkpoint);
}

int Farm::ranks() const { return state_->ranks; }

const std::vector<PhaseRecord>& Farm::phases() const { return state_->phases; }

}  // namespace pipebound::parallel
