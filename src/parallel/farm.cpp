#include "pipebound/parallel/farm.hpp"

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
  explicit Dispatcher(Ranks& ranks) : ranks_(ranks), workers_(ranks.size()) {}

  void run(Phase& phase) {
    double start = thread_seconds();
    for (int load = 1; load <= 2; ++load) {
      for (int rank = 1; rank < ranks_.size(); ++rank) top_up(phase, rank, load);
    }
    phase.record().dispatch_seconds = thread_seconds() - start;
    do {
      start = thread_seconds();
      if (take_replies(phase)) phase.record().dispatch_seconds += thread_seconds() - start;
    } while (!phase.wait(backoff_.next()));
  }

 private:
  struct Worker {
    int load = 0;
    RecentContexts<bool> holds;
  };

  /// Answers every reply that has come, and says whether any had.
  bool take_replies(Phase& phase) {
    bool any = false;
    while (const auto message = ranks_.receive()) {
      auto reply = from_bytes<Reply>(message->bytes);
      backoff_.expect_in(reply.seconds / static_cast<double>(workers_.size() - 1));
      --workers_[message->sender].load;
      phase.finish(std::move(reply));
      top_up(phase, message->sender, 2);
      any = true;
    }
    return any;
  }

  /// A second task, queued at the worker, hides the master's delay in answering. The last tasks
  /// are not queued, since one could wait behind a long task while other ranks idle.
  void top_up(Phase& phase, int rank, int load) {
    Worker& worker = workers_[rank];
    while (worker.load < load) {
      const auto index = phase.take(worker.load == 0 ? 0 : 2 * workers_.size());
      if (!index) return;
      ranks_.send(rank, to_bytes(assign(worker, *index, phase.task(*index))));
      ++worker.load;
      ++phase.record().dispatched;
    }
  }

  static Assignment assign(Worker& worker, std::size_t index, const Task& task) {
    Assignment assignment{index, task.context->key(), {}, {}, task.request};
    if (!std::exchange(worker.holds.use(task.context->key()), true)) {
      assignment.kind = task.context->kind();
      assignment.context = task.context->bytes();
    }
    return assignment;
  }

  Ranks& ranks_;
  std::vector<Worker> workers_;
  Backoff backoff_;
};

}  // namespace

struct Farm::State {
  explicit State(TaskKinds kinds) : performer(std::move(kinds)) {}

  void compute(Phase& phase) {
    while (const auto index = phase.take()) {
      phase.finish(performer.perform(*index, phase.task(*index)));
    }
  }

  void share_out(Phase& phase) {
    std::future<void> own_share;
    if (ranks <= most_ranks_with_computing_master) {
      own_share = std::async(std::launch::async, [&] { compute(phase); });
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
  if (tasks.empty()) return {};
  const auto start = std::chrono::steady_clock::now();
  Phase phase(label, tasks, state_->checkpoint.get(), state_->observer);
  if (state_->dispatcher && place == Place::any_rank) {
    state_->share_out(phase);
  } else {
    state_->compute(phase);
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  phase.record().wall_seconds = took.count();
  state_->phases.push_back(std::move(phase.record()));
  return phase.results();
}

void Farm::watch(Observer observer) { state_->observer = std::move(observer); }

void Farm::use(std::shared_ptr<Checkpoint> checkpoint) {
  state_->checkpoint = std::move(checkpoint);
}

int Farm::ranks() const { return state_->ranks; }

const std::vector<PhaseRecord>& Farm::phases() const { return state_->phases; }

}  // namespace pipebound::parallel
