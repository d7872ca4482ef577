#pragma once

#include <memory>
#include <optional>

#include "pipebound/parallel/task.hpp"

namespace pipebound::parallel {

/// The processes of this job, and messages between them. Make one, on the main thread.
///
/// MPI starts only if a launcher (mpirun, srun) started the program; otherwise there is one rank.
/// When the master's `Ranks` goes, every worker's `serve` returns.
class Ranks {
 public:
  struct Message {
    int sender = 0;
    Bytes bytes;
  };

  Ranks();
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  int size() const;
  bool is_master() const;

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

/// Whether srun started several copies of the program but gave them no MPI to find each other by.
bool launched_without_mpi();

}  // namespace pipebound::parallel
