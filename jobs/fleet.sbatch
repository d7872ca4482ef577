#!/usr/bin/env bash
# A fleet's calendar:  sbatch [--ntasks=N] jobs/fleet.sbatch DECK.toml OUT [OPTION...]
# Two minutes before its time limit the job requeues itself, and then resumes from its checkpoint.
# PIPEBOUND names the program, PIPEBOUND_MPI is srun's --mpi, and PIPEBOUND_REQUEUES caps requeues.
#SBATCH --job-name=pipebound-fleet
#SBATCH --ntasks=256
#SBATCH --mem-per-cpu=500M
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

deck=${1:?give the deck} out=${2:?give the output folder}
restarts=${SLURM_RESTART_COUNT:-0}
if ((restarts > 0)); then set -- "$@" --resume; fi

warned=
trap 'warned=yes' USR1

# In the background, because the shell heeds a signal only between commands or in a wait.
srun --mpi="${PIPEBOUND_MPI:-pmix}" --kill-on-bad-exit \
  "${PIPEBOUND:-build/pipebound}" fleet "$deck" --out "$out" "${@:3}" &
step=$!
status=0
wait "$step" || status=$?
if [[ -z $warned ]] || ((status == 0)); then exit "$status"; fi

if ((restarts < ${PIPEBOUND_REQUEUES:-20})); then
  echo "Near the time limit: requeueing job $SLURM_JOB_ID"
  scontrol requeue "$SLURM_JOB_ID" || echo "That was refused; submit again with --resume" >&2
else
  echo "Near the time limit after $restarts requeues; submit again with --resume" >&2
fi
wait "$step"
