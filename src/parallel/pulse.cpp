#include "parallel/pulse.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <utility>

#include "parallel/protocol.hpp"

namespace pipebound::parallel {
namespace {

constexpr char alive_sign = 'a';
constexpr char finished_sign = 'f';

/// Nearly this many in a row may come late.
constexpr int beats_in_a_silence = 10;

/// MPI moves messages only when it is called, and a new connection takes several calls.
constexpr Seconds listening_period{0.05};

}  // namespace

void give_up(const std::string& cause) {
  std::fputs(fmt::format("\nerror: {}\n", cause).c_str(), stderr);
  std::_Exit(EXIT_FAILURE);
}

Pulse::Pulse(boost::mpi::communicator all, std::vector<std::string> hosts, std::mutex& mpi_turn,
             Seconds longest_silence)
    : all_(std::move(all)),
      is_first_(all_.rank() == 0),
      hosts_(std::move(hosts)),
      mpi_turn_(mpi_turn),
      watchdog_(peers(), longest_silence,
                [this, longest_silence](std::size_t peer) {
                  give_up(
                      fmt::format("rank {} on {} has been silent for {:g} s, so the job ends. "
                                  "Run it again with --resume",
                                  rank_of(peer), hosts_[rank_of(peer)], longest_silence.count()));
                }),
      beating_(every(longest_silence / beats_in_a_silence, [this] { beat(); })),
      listening_(every(listening_period, [this] { listen(); })) {}

int Pulse::rank_of(std::size_t peer) const { return is_first_ ? static_cast<int>(peer) + 1 : 0; }

void Pulse::tell_peers(const char& sign) {
  for (std::size_t peer = 0; peer < peers(); ++peer)
    sending_.push_back(all_.isend(rank_of(peer), pulse_tag, sign));
}

void Pulse::beat() {
  const std::lock_guard turn(mpi_turn_);
  if (!has_finished_) tell_peers(alive_sign);
}

void Pulse::listen() {
  const std::lock_guard turn(mpi_turn_);
  while (const auto status = all_.iprobe(boost::mpi::any_source, pulse_tag)) {
    char sign = 0;
    all_.recv(status->source(), pulse_tag, sign);
    const std::size_t peer = is_first_ ? status->source() - 1 : 0;
    watchdog_.hear(peer);
    if (sign == alive_sign) continue;
    watchdog_.release(peer);
    ++finished_peers_;
  }
  while (!sending_.empty() && sending_.front().test()) sending_.pop_front();
}

// Rank 0 is the last to finish, so it shows signs of life for as long as any rank waits.
void Pulse::finish() {
  for (Backoff backoff;; std::this_thread::sleep_for(backoff.next())) {
    listen();
    const std::lock_guard turn(mpi_turn_);
    const bool have_all_finished = finished_peers_ == peers();
    if (!has_finished_ && (have_all_finished || !is_first_)) {
      tell_peers(finished_sign);
      has_finished_ = true;
    }
    if (have_all_finished && sending_.empty()) return;
  }
}

}  // namespace pipebound::parallel
