#!/usr/bin/env bash
# One plan on many ranks:  sbatch [--ntasks=N] jobs/plan.sbatch DECK.toml OUT [OPTION...]
#SBATCH --job-name=pipebound-plan
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=500M
#SBATCH --time=00:30:00
set -euo pipefail

deck=${1:?give the deck} out=${2:?give the output folder}
srun --mpi="${PIPEBOUND_MPI:-pmix}" --kill-on-bad-exit \
  "${PIPEBOUND:-build/pipebound}" plan "$deck" --out "$out" "${@:3}"
