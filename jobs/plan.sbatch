#!/usr/bin/env bash
# One plan on many ranks:  sbatch [--ntasks=N] jobs/plan.sbatch DECK.toml OUT [OPTION...]
# PIPEBOUND names the program, and PIPEBOUND_MPI is srun's --mpi.
#SBATCH --job-name=pipebound-plan
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=500M
#SBATCH --time=00:30:00
#SBATCH --open-mode=append
set -euo pipefail

deck=${1:?give the deck} out=${2:?give the output folder}
if ((${SLURM_RESTART_COUNT:-0} > 0)); then set -- "$@" --resume; fi

srun --mpi="${PIPEBOUND_MPI:-pmix}" --kill-on-bad-exit \
  "${PIPEBOUND:-build/pipebound}" plan "$deck" --out "$out" "${@:3}"
