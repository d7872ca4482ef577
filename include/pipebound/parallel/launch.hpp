#pragma once

#include <optional>
#include <string>

namespace pipebound::parallel {

/// What a launcher, such as mpirun or srun, has told this process through its environment.
/// A script passes that on to every program that it runs.
struct Launch {
  std::optional<int> copies{};  ///< How many processes it started, if it says.
  int copy = 0;                 ///< Which of them this is, from 0.
  bool offers_mpi = false;      ///< Whether it serves an interface through which MPI can start.
  std::string name{};           ///< Tells it from other launches, as far as it gives the means.

  static Launch of_this_process();

  bool may_have_company() const { return copies ? *copies > 1 : offers_mpi; }
};

}  // namespace pipebound::parallel
