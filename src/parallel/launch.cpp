#include "pipebound/parallel/launch.hpp"

#include <charconv>
#include <cstdlib>
#include <string_view>

namespace pipebound::parallel {
namespace {

using VariableNames = std::initializer_list<const char*>;

std::optional<int> first_number_in(VariableNames variables) {
  for (const char* variable : variables) {
    const char* const value = std::getenv(variable);
    const std::string_view text = value != nullptr ? value : "";
    int number = 0;
    if (std::from_chars(text.begin(), text.end(), number).ec == std::errc()) return number;
  }
  return std::nullopt;
}

}  // namespace

// SLURM's variables come last: an mpirun inside a job uses srun to start its own helpers, and
// the ranks inherit the figures of those.
Launch Launch::of_this_process() {
  Launch launch{first_number_in({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}),
                first_number_in({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
                    .value_or(0),
                first_number_in({"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}).has_value()};
  for (const char* variable :
       {"PMIX_NAMESPACE", "PMI_JOBID", "SLURM_JOB_ID", "SLURM_RESTART_COUNT", "SLURM_STEP_ID"}) {
    if (const char* const value = std::getenv(variable)) launch.name.append(value);
    launch.name.push_back('/');
  }
  return launch;
}

}  // namespace pipebound::parallel
