#include "pipebound/parallel/farm.hpp"

#include <deque>
#include <future>
#include <utility>

#include "parallel/performer.hpp"
#include "parallel/phase.hpp"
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

  void run(Phase& phase) {
    do {
      const double start = thread_seconds();
      bool busy = false;
      while (step(phase)) busy = true;
      if (busy) phase.charge(thread_seconds() - start);
    } while (!phase.wait(backoff_.next()));
  }

 private:
  struct Worker {
    std::deque<Phase::Indices> batches;  ///< Sent and not yet answered.
    RecentContexts<bool> holds;
  };

  /// Does the most urgent thing, and says whether there was any.
  bool step(Phase& phase) { return employ_idle(phase) || phase.deliver() || take_reply(phase); }

  bool employ_idle(Phase& phase) {
    if (idle_.empty() || !assign(phase, idle_.back())) return false;
    idle_.pop_back();
    return true;
  }

  bool take_reply(Phase& phase) {
    const auto message = ranks_.receive();
    if (!message) return false;
    auto reply = from_bytes<Reply>(message->bytes);
    double seconds = 0;
    for (const Outcome& outcome : reply) seconds += outcome.seconds;
    backoff_.expect_in(seconds / static_cast<double>(workers_.size() - 1));

    auto& batches = workers_[message->sender].batches;
    phase.finish(batches.front(), std::move(reply), Phase::Doer::worker);
    batches.pop_front();
    // A second batch, queued at the worker, hides the master's delay in answering.
    while (batches.size() < 2 && assign(phase, message->sender)) {
    }
    if (batches.empty()) idle_.push_back(message->sender);
    return true;
  }

  bool assign(Phase& phase, int rank) {
    Worker& worker = workers_[rank];
    Phase::Batch batch = phase.take_batch(workers_.size(), /*to_queue=*/!worker.batches.empty());
    if (batch.indices.empty()) return false;
    Assignment assignment{batch.context->key(), {}, {}, std::move(batch.requests)};
    if (!std::exchange(worker.holds.use(batch.context->key()), true)) {
      assignment.kind = batch.context->kind();
      assignment.context = batch.context->bytes();
    }
    ranks_.send(rank, to_bytes(assignment));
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
  explicit State(TaskKinds kinds) : performer(std::move(kinds)) {}

  /// False if no task is left.
  bool compute_one(Phase& phase) {
    const auto taken = phase.await_task();
    if (taken) phase.finish({taken->index}, {performer.perform(taken->task)}, Phase::Doer::master);
    return taken.has_value();
  }

  void compute_alone(Phase& phase) {
    do {
      while (phase.deliver()) {
      }
    } while (compute_one(phase));
  }

  void share_out(Phase& phase) {
    std::future<void> own_share;
    if (ranks <= most_ranks_with_computing_master) {
      own_share = std::async(std::launch::async, [&] {
        while (compute_one(phase)) {
        }
      });
    }
    try {
      dispatcher->run(phase);
    } catch (...) {
      phase.abandon();
      throw;
    }
  }

  Performer performer;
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
  Phase phase(std::move(tasks), rounds, state_->checkpoint.get(), state_->observer);
  if (state_->dispatcher && place == Place::any_rank) {
    state_->share_out(phase);
  } else {
    state_->compute_alone(phase);
  }
  for (PhaseRecord& record : phase.records()) state_->phases.push_back(std::move(record));
  phase.throw_first_failure();
}

void Farm::watch(Observer observer) { state_->observer = std::move(observer); }

void Farm::use(std::shared_ptr<Checkpoint> checkpoint) {
  state_->checkpoint = std::move(checkpoint);
}

int Farm::ranks() const { return state_->ranks; }

const std::vector<PhaseRecord>& Farm::phases() const { return state_->phases; }

}  // namespace pipebound::parallel
