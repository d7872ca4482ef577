// What the master and a worker say to each other. An empty message dismisses the worker,
// which answers with one.
#pragma once

#include <algorithm>
#include <cereal/types/vector.hpp>
#include <chrono>
#include <cstdint>
#include <list>
#include <string>
#include <vector>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

/// MPI's tags for these messages, and for signs of life.
inline constexpr int message_tag = 0;
inline constexpr int pulse_tag = 1;

using Seconds = std::chrono::duration<double>;

/// What a batch of tasks should take: long enough to spare the master, short enough to lose.
inline constexpr Seconds batch_time{0.25};

/// A batch of tasks of one context.
struct Assignment {
  Digest context_key;
  std::string kind;  ///< Empty, like `context`, if the worker holds the context already.
  Bytes context;
  std::vector<Bytes> requests;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(context_key, kind, context, requests);
  }
};

struct Outcome {
  enum class Status : std::uint8_t { done, bad_input, failed };

  Status status = Status::done;
  Bytes bytes;         ///< The result, or what went wrong.
  double seconds = 0;  ///< Of the processor.
  double elapsed_seconds = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(status, bytes, seconds, elapsed_seconds);
  }
};

/// The outcomes of an assignment's first tasks. The worker hands the rest back if one fails, or if
/// they turn out slow.
using Reply = std::vector<Outcome>;

/// The few contexts that a rank used last. The master keeps one of these for each worker and uses
/// it in the same order as the worker does, so it knows what the worker holds without asking.
template <class Value>
class RecentContexts {
 public:
  /// The value kept for `key`; a default one, in place of the least recent, if there is none.
  Value& use(const Digest& key) {
    const auto found = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const auto& entry) { return entry.first == key; });
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
    } else {
      if (entries_.size() == capacity) entries_.pop_back();
      entries_.emplace_front(key, Value{});
    }
    return entries_.front().second;
  }

 private:
  static constexpr std::size_t capacity = 4;
  std::list<std::pair<Digest, Value>> entries_;
};

/// Ever longer pauses between looks for a message. MPI's own waits spin, which would take the core
/// from a rank or thread that has work.
class Backoff {
 public:
  std::chrono::microseconds next() {
    pause_ = std::clamp(pause_ + pause_ / 2, shortest, longest);
    return pause_;
  }

  /// Starts again, for a message that is likely to come in about this many seconds.
  void expect_in(double seconds) {
    pause_ = std::chrono::microseconds(static_cast<std::int64_t>(1e6 * seconds / 3));
  }

 private:
  static constexpr std::chrono::microseconds shortest{100};
  static constexpr std::chrono::microseconds longest{2000};
  std::chrono::microseconds pause_{};
};

}  // namespace pipebound::parallel
