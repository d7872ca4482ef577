# Starting and stopping the SLURM of tools/slurm. $state is the cluster's folder.
# shellcheck shell=bash disable=SC2154

free_port() {
  local port
  while port=$((20000 + RANDOM % 10000)); do
    grep -qsi ":$(printf %04x "$port") " /proc/net/tcp /proc/net/tcp6 ||
      grep -qs "Port=$port" "$SLURM_CONF" || break
  done
  echo "$port"
}

# The waits are as short as SLURM allows, so that a fault is over in seconds. A job in the
# partition "urgent" pre-empts the others.
write_configuration() {
  local node host
  cat >"$SLURM_CONF" <<END
ClusterName=pipebound-private
SlurmctldHost=$(hostname -s)($(address_of head))
SlurmctldPort=$(free_port)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$state/munge.socket,cred_expire=5
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/%n/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/%n/slurmd.pid
TmpFS=$state/%n
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
ReturnToService=2
MaxArraySize=101
KillWait=2
END
  has_namespaces || echo CommunicationParameters=NoCtldInAddrAny,NoInAddrAny >>"$SLURM_CONF"
  for node in "$@"; do
    host=$(hostname -s)
    if has_namespaces; then host=$node; fi
    echo "NodeName=$node NodeHostname=$host NodeAddr=$(address_of "$node") Port=$(free_port)" \
      "CPUs=2 RealMemory=16000" >>"$SLURM_CONF"
  done
  cat >>"$SLURM_CONF" <<END
PartitionName=private Nodes=ALL Default=YES
PartitionName=urgent Nodes=ALL PriorityTier=2 PreemptMode=OFF
END
}

# await DESCRIPTION COMMAND...: gives the command a minute to succeed.
await() {
  local deadline=$((SECONDS + 60))
  until "${@:2}"; do
    if ((SECONDS > deadline)); then
      tail -n 20 "$state"/*.log >&2
      echo "error: gave up waiting for $1" >&2
      return 1
    fi
    sleep 0.1
  done
}

nodes_are_idle() { [[ $(sinfo --noheader --partition=private --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

start_daemon() {
  setsid "$@" >"$state/$1.log" 2>&1 </dev/null &
  daemons=($! "${daemons[@]}")
}

# start_cluster NODE_COUNT
start_cluster() {
  local node
  daemons=()
  mapfile -t nodes < <(seq -f node%g "$1")
  for node in "${nodes[@]}"; do mkdir -p "$state/$node/spool"; done
  mkdir "$state/controller"
  (umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
  make_network "${nodes[@]}"
  write_configuration "${nodes[@]}"
  start_daemon munged --foreground --socket="$state/munge.socket" --key-file="$state/munge.key" \
    --pid-file="$state/munged.pid" --seed-file="$state/munge.seed"
  await munged test -S "$state/munge.socket"
  start_daemon slurmctld -D -c -f "$SLURM_CONF"
  for node in "${nodes[@]}"; do start_node "$node"; done
  await "the nodes" nodes_are_idle
  started=yes
}

stop_cluster() {
  local daemon node signal=KILL
  if ! has_namespaces; then
    signal=TERM
    if [[ -n ${started:-} ]]; then
      scancel --user="$(id -un)" || true
      await "jobs to end" queue_is_empty || true
    fi
  fi
  for node in "${nodes[@]}"; do stop_node "$node" "$signal" || true; done
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null || true
    wait "$daemon" || true
  done
  remove_mounts
  rm -rf "$state"
}
