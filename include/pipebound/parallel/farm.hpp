#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

class Ranks;

/// Keeps finished tasks, so that they need not be performed again.
class Checkpoint {
 public:
  virtual ~Checkpoint() = default;

  /// Announces the tasks that a phase starts with. Throws if they cannot belong to the run that is
  /// kept.
  virtual void begin(const std::vector<Digest>& keys) = 0;

  /// Puts the kept result in `result`, if there is one.
  virtual bool recall(const Digest& key, Bytes& result) = 0;

  virtual void keep(const Digest& key, const Bytes& result) = 0;

  /// Results that came together.
  virtual void keep_all(const std::vector<KeyedResult>& results) {
    for (const auto& [key, result] : results) keep(key, result);
  }
};

/// How one round of tasks went.
struct PhaseRecord {
  std::string label;
  std::vector<double> task_seconds;  ///< Processor time, in task order; 0 if from a checkpoint.
  std::size_t recalled = 0;
  double wall_seconds = 0;
  double dispatch_seconds = 0;  ///< Processor time that the master spent on messages and results.
  std::size_t dispatched = 0;   ///< Tasks that went to other ranks.

  /// Batches that went to a worker with nothing to do, and the time until their replies were taken,
  /// less that of their tasks.
  std::size_t round_trips = 0;
  double round_trip_seconds = 0;
};

/// A round of tasks whose results lead to those of the next.
struct Round {
  std::string label;

  /// Is given each result in task order, on the thread that runs the farm, and returns tasks for
  /// the next round. The last round returns none.
  std::function<std::vector<Task>(Bytes result)> take;
};

/// Hands tasks to ranks as they come free, and gathers the results. Only the master has one.
class Farm {
 public:
  using Observer =
      std::function<void(const std::string& label, std::size_t done, std::size_t total)>;

  enum class Place { any_rank, master };

  /// A farm of the calling thread alone, with no MPI.
  explicit Farm(TaskKinds kinds);

  /// A farm of all ranks. The others must be in `serve` with the same kinds.
  Farm(TaskKinds kinds, Ranks& ranks);

  ~Farm();
  Farm(const Farm&) = delete;
  Farm& operator=(const Farm&) = delete;

  /// The results of `tasks`, in their order. `label` says to the user what they are for.
  ///
  /// If tasks throw, the message of the first in order is thrown here, whatever the number of
  /// ranks: as std::domain_error if it was one, else as std::runtime_error. The farm stays usable.
  std::vector<Bytes> run(const std::string& label, const std::vector<Task>& tasks,
                         Place place = Place::any_rank);

  /// Performs `tasks` as the first of the `rounds`. No rank waits for a round to end: a task may
  /// start as soon as it is known. Failures are as for `run`.
  void run_rounds(std::vector<Task> tasks, const std::vector<Round>& rounds,
                  Place place = Place::any_rank);

  /// `observer` hears of each finished task, from one thread at a time.
  void watch(Observer observer);

  /// From now on recalls and keeps results in `checkpoint`, which may be null.
  void use(std::shared_ptr<Checkpoint> checkpoint);

  int ranks() const;
  const std::vector<PhaseRecord>& phases() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pipebound::parallel
