#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <thread>
#include <vector>

#include "parallel/protocol.hpp"

namespace pipebound::parallel {

/// A thread that calls `act` after every `period`, until it is destroyed.
std::jthread every(Seconds period, std::function<void()> act);

/// Raises an alarm, on a thread of its own, when a peer has not been heard for too long.
///
/// It counts its own ticks instead of reading a clock. So the time for which the whole job is
/// suspended, or the machine sleeps, is nobody's silence.
class Watchdog {
 public:
  using Alarm = std::function<void(std::size_t peer)>;

  /// `alarm` is called once for a silent peer.
  Watchdog(std::size_t peers, Seconds patience, Alarm alarm);

  void hear(std::size_t peer) { heard_at_[peer] = ticks_.load(); }

  /// Expects nothing more of it.
  void release(std::size_t peer) { heard_at_[peer] = INT64_MAX; }

 private:
  void tick();

  Alarm alarm_;
  std::atomic<std::int64_t> ticks_ = 0;
  std::vector<std::atomic<std::int64_t>> heard_at_;
  std::jthread thread_;
};

}  // namespace pipebound::parallel
