#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <limits>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "parallel/protocol.hpp"
#include "pipebound/parallel/farm.hpp"

namespace pipebound::parallel {

/// The books of overlapping rounds: which tasks wait, which are out, and what came back.
///
/// Results are delivered in task order and new tasks join the end, so the list of tasks, and the
/// first of them to fail, are the same on any number of ranks. Thread-safe, with one thread
/// calling `deliver`.
class TaskQueue {
 public:
  using Indices = std::vector<std::size_t>;

  enum class Doer { master, worker };

  struct Taken {
    std::size_t index;
    Task task;
  };

  struct Batch {
    Indices indices;
    std::shared_ptr<const Context> context;
    std::vector<Bytes> requests;
  };

  TaskQueue(std::vector<Task> tasks, const std::vector<Round>& rounds, Checkpoint* checkpoint,
            Farm::Observer observer);

  /// The next task, as soon as there is one; nothing once the phase is over.
  std::optional<Taken> await_task();

  /// The next few tasks, for one of this many ranks. It may be empty.
  Batch take_batch(std::size_t ranks, bool to_queue);

  /// Tasks beyond the reply's length wait again.
  void finish(const Indices& indices, Reply reply, Doer doer);

  /// Gives the next result to its round if it has come, and says whether it had.
  bool deliver();

  /// Hands out and delivers nothing more.
  void abandon();

  /// Waits at most `pause` for the phase to be over, and says whether it is.
  bool wait(std::chrono::microseconds pause);

  /// Adds to the time that the master has spent on dispatching.
  void charge(double seconds);

  void note_round_trip(double seconds);

  /// One for each round that had tasks.
  std::vector<PhaseRecord> records();

  void throw_first_failure() const;

 private:
  struct Entry {
    Task task;
    Digest key;
    std::size_t round = 0;
    std::size_t place = 0;  ///< In its round.
    std::optional<Bytes> result{};
  };

  void add(std::vector<Task> tasks, std::size_t round);
  std::size_t take_first();
  void accept(const Indices& indices, Reply& reply, Doer doer);
  void fail_at(std::size_t index, std::exception_ptr error);
  void end_round();
  void report() const;

  bool all_back() const { return out_ == 0 && waiting_.empty(); }
  bool all_delivered() const { return delivered_ >= std::min(entries_.size(), failed_at_); }
  bool over() const { return all_back() && all_delivered(); }

  const std::vector<Round>& rounds_;
  Checkpoint* checkpoint_;
  Farm::Observer observer_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;
  std::set<std::size_t> waiting_;
  std::size_t out_ = 0;
  std::size_t delivered_ = 0;
  std::exception_ptr error_;
  std::size_t failed_at_ = std::numeric_limits<std::size_t>::max();

  std::size_t round_ = 0;  ///< The one whose results are being delivered.
  std::chrono::steady_clock::time_point round_start_;
  std::vector<PhaseRecord> records_;
  std::vector<std::size_t> done_;                 ///< By round.
  double recent_tasks_ = 0, recent_seconds_ = 0;  ///< Sums in which older tasks count ever less.
};

}  // namespace pipebound::parallel
