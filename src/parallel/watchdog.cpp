#include "parallel/watchdog.hpp"

#include <condition_variable>
#include <mutex>
#include <utility>

namespace pipebound::parallel {
namespace {

/// An alarm comes late by at most one of these.
constexpr std::int64_t ticks_of_patience = 20;

}  // namespace

std::jthread every(Seconds period, std::function<void()> act) {
  return std::jthread([period, act = std::move(act)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any woken;
    while (!woken.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) act();
  });
}

Watchdog::Watchdog(std::size_t peers, Seconds patience, Alarm alarm)
    : alarm_(std::move(alarm)),
      heard_at_(peers),
      thread_(every(patience / ticks_of_patience, [this] { tick(); })) {}

void Watchdog::tick() {
  const std::int64_t now = ++ticks_;
  for (std::size_t peer = 0; peer < heard_at_.size(); ++peer) {
    if (now - heard_at_[peer] <= ticks_of_patience) continue;
    release(peer);
    alarm_(peer);
  }
}

}  // namespace pipebound::parallel
