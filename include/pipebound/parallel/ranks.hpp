#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

/// The processes that work together, and messages between them. Make one, on the main thread.
///
/// MPI starts only if a launcher (mpirun, srun) started several processes; otherwise there is one
/// rank. When the master's `Ranks` goes, every worker's `serve` returns.
class Ranks {
 public:
  struct Message {
    int sender = 0;
    Bytes bytes;
  };

  struct Terms {
    /// Processes that were given different work form separate teams, each with its own master.
    Bytes work{};

    /// So do those that work in different places. One that names none joins the first team that
    /// has its work.
    Bytes place{};

    /// A rank ends its process, with a message and status 1, when the master or one of its workers
    /// has been silent for this long. With 0 it waits for ever. Otherwise another thread calls
    /// MPI, so the caller must not.
    std::chrono::duration<double> longest_silence{};
  };

  Ranks();
  explicit Ranks(const Terms& terms);
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  int size() const;
  bool is_master() const;

  /// How many processes MPI has joined, in all teams.
  int joined() const;

  /// Returns at once, unless a worker sends much. Messages to one rank arrive in order.
  void send(int rank, Bytes bytes);

  /// The next message, if one has arrived.
  std::optional<Message> receive();

 private:
  void dismiss_workers();

  struct World;
  std::unique_ptr<World> world_;
};

/// What every rank but the master does: performs the master's tasks until the master is done.
void serve(Ranks& ranks, const TaskKinds& kinds);

/// Whether a launcher started several copies of the program but gave them no MPI to find each
/// other by.
bool launched_without_mpi();

}  // namespace pipebound::parallel
