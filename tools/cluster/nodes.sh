# The nodes of tools/slurm, and the network between them. $state is the cluster's folder.
# shellcheck shell=bash disable=SC2154

can_make_namespaces() {
  ((EUID == 0)) && install_packages namespaces &&
    unshare --net --mount --uts --pid --fork sh -c \
      'ip link add name bridge0 type bridge && ip link add name near type veth peer name far' 2>/dev/null
}

has_namespaces() { [[ $PIPEBOUND_NETWORK == namespaces ]]; }

# address_of head|NODE. The range is one that is kept for tests of networks (RFC 2544).
address_of() {
  if ! has_namespaces; then
    echo 127.0.0.1
  elif [[ $1 == head ]]; then
    echo 198.18.0.254
  else
    echo "198.18.0.${1#node}"
  fi
}

# make_network NODE...: nothing here is seen outside the cluster's namespaces, and it ends with them.
make_network() {
  local node
  if ! has_namespaces; then
    export OMPI_MCA_btl_tcp_if_include=lo
    return
  fi
  hostname head
  echo "127.0.0.1 localhost" >"$state/hosts"
  for node in head "$@"; do echo "$(address_of "$node") $node"; done >>"$state/hosts"
  mount --bind "$state/hosts" /etc/hosts
  ip link set lo up
  ip link add name bridge0 address 02:00:00:00:00:fe type bridge
  ip address add "$(address_of head)/24" dev bridge0
  ip link set bridge0 up
  for node in "$@"; do
    touch "$state/$node/network"
    unshare --net="$state/$node/network" true
    ip link add name "$node" master bridge0 up type veth peer name eth0 netns "$state/$node/network"
    nsenter --net="$state/$node/network" ip -batch - <<END
link set lo up
address add $(address_of "$node")/24 dev eth0
link set eth0 up
END
  done
}

remove_mounts() {
  has_namespaces || return 0
  awk -v state="$state/" 'index($2, state) == 1 { print $2 }' /proc/mounts |
    xargs --no-run-if-empty umount --lazy
}

# In a session of its own, so that Ctrl-C does not end it before its jobs are cancelled. With
# namespaces, every process of the node ends with the one whose id is noted.
start_node() {
  local apart=()
  if has_namespaces; then
    # shellcheck disable=SC2016
    apart=(nsenter --net="$state/$1/network" unshare --uts --pid --kill-child --mount-proc
      bash -c 'hostname "$0" && mount -t tmpfs tmpfs /dev/shm && "$@"; exit' "$1")
  fi
  setsid "${apart[@]}" slurmd -D -c -N "$1" -f "$SLURM_CONF" >>"$state/$1.log" 2>&1 </dev/null &
  echo $! >"$state/$1/process"
  disown
}

has_gone() { [[ ! -e /proc/$1 ]] || grep -qs '^State:.Z' "/proc/$1/status"; }

# stop_node NODE SIGNAL
stop_node() {
  local process
  [[ -f $state/$1/process ]] || return 0
  process=$(<"$state/$1/process")
  rm "$state/$1/process"
  kill "-$2" "$process" 2>/dev/null || true
  await "$1 to stop" has_gone "$process"
}

cut_node() { ip link set "$1" down; }

# Addresses that were not found while the link was down would stay unreachable for a while.
mend_node() {
  ip link set "$1" up
  ip neighbour flush dev bridge0
  nsenter --net="$state/$1/network" ip neighbour flush dev eth0
}

# As when its power fails: the link goes first, so that no connection is closed in good order.
kill_node() {
  cut_node "$1"
  stop_node "$1" KILL
}

revive_node() {
  stop_node "$1" KILL
  # PMIx would refuse a requeued job whose folders are still there.
  rm -rf "${state:?}/$1"/{spool/*,spmix_*}
  mend_node "$1"
  start_node "$1"
}
