# Shared by the tests that run inside tools/slurm. They work in a folder that is removed afterwards.
# shellcheck shell=bash

source "$(dirname "${BASH_SOURCE[0]}")/../../tools/common.sh"
[[ ${SLURM_CONF:-} == */pipebound-slurm-* ]] || fail "run this only through tools/slurm run"

export PIPEBOUND=${PIPEBOUND:-$build/pipebound}
scratch=${SLURM_CONF%/*}/scratch
mkdir "$scratch"
cd "$scratch" || exit
trap '(($? == 0)) || { squeue; sinfo; tail -n 30 "$scratch"/*.out; }' EXIT

# await COMMAND...: gives it two minutes to succeed.
await() {
  local deadline=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < deadline)) || fail "gave up waiting for: $*"
    sleep 0.1
  done
}

has_state() { [[ $(scontrol show job "$1") =~ JobState=($2) ]]; }
has_ended() { has_state "$1" 'COMPLETED|FAILED|CANCELLED|TIMEOUT'; }
has_tasks() { [[ -n $(find "$1" -name checkpoint.bin -size +4k 2>/dev/null) ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
