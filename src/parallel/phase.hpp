#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <vector>

#include "parallel/protocol.hpp"
#include "pipebound/parallel/farm.hpp"

namespace pipebound::parallel {

/// The books of one list of tasks: which wait, which are out, and what came back. Thread-safe.
class Phase {
 public:
  Phase(const std::string& label, const std::vector<Task>& tasks, Checkpoint* checkpoint,
        Farm::Observer observer);

  const Task& task(std::size_t index) const { return tasks_[index]; }

  /// The next task, provided that more than `reserve` are waiting and none has failed.
  std::optional<std::size_t> take(std::size_t reserve = 0);

  void finish(Reply reply);

  /// Hands out no more tasks.
  void abandon();

  /// Waits at most `pause` for every task to be back, and says whether it is so.
  bool wait(std::chrono::microseconds pause);

  /// Gives up the results, or throws what the first task to fail threw.
  std::vector<Bytes> results();

  PhaseRecord& record() { return record_; }

 private:
  void recall();
  void accept(Reply& reply);
  bool over() const { return out_ == 0 && next_ == waiting_.size(); }

  const std::vector<Task>& tasks_;
  Checkpoint* checkpoint_;
  Farm::Observer observer_;
  std::vector<Digest> keys_;
  std::vector<Bytes> results_;
  PhaseRecord record_;

  std::mutex mutex_;
  std::condition_variable ended_;
  std::vector<std::size_t> waiting_;
  std::size_t next_ = 0;
  std::size_t out_ = 0;
  std::size_t done_ = 0;
  std::exception_ptr error_;
  std::size_t error_index_ = 0;
};

}  // namespace pipebound::parallel
