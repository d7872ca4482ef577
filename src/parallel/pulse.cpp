#include "parallel/pulse.hpp"

#include <fmt/format.h>

#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/mpi/collectives/gather.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/serialization/string.hpp>
#include <cstdio>
#include <cstdlib>

#include "parallel/protocol.hpp"

namespace pipebound::parallel {
namespace {

constexpr int alive_tag = 0;
constexpr int finished_tag = 1;

/// Nearly this many in a row may come late.
constexpr int beats_in_a_silence = 10;

/// MPI moves messages only when it is called, and a new connection takes several calls.
constexpr Seconds listening_period{0.05};

std::vector<std::string> hosts_of(const boost::mpi::communicator& all) {
  std::vector<std::string> hosts;
  gather(all, boost::mpi::environment::processor_name(), hosts, 0);
  if (hosts.empty()) hosts.emplace_back();
  broadcast(all, hosts.front(), 0);
  return hosts;
}

}  // namespace

void give_up(const std::string& cause) {
  std::fputs(fmt::format("\nerror: {}\n", cause).c_str(), stderr);
  std::_Exit(EXIT_FAILURE);
}

Pulse::Pulse(const boost::mpi::communicator& all, std::mutex& mpi_turn, Seconds longest_silence)
    : beats_(all, boost::mpi::comm_duplicate),
      is_first_(all.rank() == 0),
      hosts_(hosts_of(all)),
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

void Pulse::tell_peers(int tag) {
  for (std::size_t peer = 0; peer < peers(); ++peer)
    sending_.push_back(beats_.isend(rank_of(peer), tag));
}

void Pulse::beat() {
  const std::lock_guard turn(mpi_turn_);
  if (!has_finished_) tell_peers(alive_tag);
}

void Pulse::listen() {
  const std::lock_guard turn(mpi_turn_);
  while (const auto sign = beats_.iprobe()) {
    beats_.recv(sign->source(), sign->tag());
    const std::size_t peer = is_first_ ? sign->source() - 1 : 0;
    watchdog_.hear(peer);
    if (sign->tag() == alive_tag) continue;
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
      tell_peers(finished_tag);
      has_finished_ = true;
    }
    if (have_all_finished && sending_.empty()) return;
  }
}

}  // namespace pipebound::parallel
