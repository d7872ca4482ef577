#!/usr/bin/env bash
# One shard of a sweep or, outside a job array, the merge. jobs/submit-sweep submits both.
#   sbatch --array=1-SHARDS jobs/sweep.sbatch COMMAND DECK.toml OUT SHARDS [OPTION...]
# PIPEBOUND names the program, and PIPEBOUND_MPI is srun's --mpi.
#SBATCH --job-name=pipebound-sweep
#SBATCH --ntasks=16
#SBATCH --mem-per-cpu=500M
#SBATCH --time=00:30:00
#SBATCH --open-mode=append
set -euo pipefail

command=${1:?give the command} deck=${2:?give the deck} out=${3:?give the output folder}
shards=${4:?give the number of shards}
if ((${SLURM_RESTART_COUNT:-0} > 0)); then set -- "$@" --resume; fi

# A job that was submitted from inside an array inherits that array's number, so SLURM is asked.
share=(--merge "$shards")
if [[ -n ${SLURM_ARRAY_TASK_ID:-} &&
  $(squeue --noheader --jobs="${SLURM_JOB_ID:-}" --format=%K 2>/dev/null) != N/A ]]; then
  share=(--shard "$SLURM_ARRAY_TASK_ID/$shards")
fi

srun --mpi="${PIPEBOUND_MPI:-pmix}" --kill-on-bad-exit \
  "${PIPEBOUND:-build/pipebound}" "$command" "$deck" --out "$out" "${share[@]}" "${@:5}"
