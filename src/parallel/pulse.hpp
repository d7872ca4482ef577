#pragma once

#include <boost/mpi/communicator.hpp>
#include <list>
#include <mutex>
#include <string>
#include <vector>

#include "parallel/watchdog.hpp"

namespace pipebound::parallel {

/// Prints the cause and ends this process at once. MPI_Abort could itself wait for a lost node.
[[noreturn]] void give_up(const std::string& cause);

/// Signs of life between rank 0 and every other rank. A thread of its own sends them, so a long
/// task is not taken for silence. A rank that misses them for too long gives up.
class Pulse {
 public:
  /// Every rank makes one. All calls to MPI must hold `mpi_turn` from then on. `hosts` is by rank.
  Pulse(boost::mpi::communicator all, std::vector<std::string> hosts, std::mutex& mpi_turn,
        Seconds longest_silence);

  /// Returns when every rank has called it, and no sign of life is left on its way.
  void finish();

 private:
  /// On rank 0 the peers are ranks 1, 2 and so on. Elsewhere the one peer is rank 0.
  [[nodiscard]] int rank_of(std::size_t peer) const;
  [[nodiscard]] std::size_t peers() const { return is_first_ ? hosts_.size() - 1 : 1; }

  void beat();
  void listen();
  void tell_peers(const char& sign);

  boost::mpi::communicator all_;
  bool is_first_;
  std::vector<std::string> hosts_;
  std::mutex& mpi_turn_;
  std::list<boost::mpi::request> sending_;
  std::size_t finished_peers_ = 0;
  bool has_finished_ = false;
  Watchdog watchdog_;
  std::jthread beating_;
  std::jthread listening_;
};

}  // namespace pipebound::parallel
