# Shared by the scripts in tools/. Source it.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${PIPEBOUND_BUILD_DIR:-$root/build}

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    fail "this needs root, and there is no sudo. Ask for: $*"
  fi
}

# missing_packages JOB...: those of tools/packages.txt that these jobs need and the system lacks.
missing_packages() {
  local installed job package
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')
  while read -r job package; do
    if [[ " $* " == *" $job "* && $'\n'$installed$'\n' != *$'\n'"installed $package"$'\n'* ]]; then
      echo "$package"
    fi
  done <"$root/tools/packages.txt"
}

# install_packages JOB...
install_packages() {
  if [[ -n ${PIPEBOUND_NO_INSTALL:-} ]] || ! command -v apt-get >/dev/null; then return; fi
  local missing
  mapfile -t missing < <(missing_packages "$@")
  if ((${#missing[@]} == 0)); then return; fi
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq || echo "warning: going on with the package lists at hand" >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2
}

# configure FOLDER [CMAKE_OPTION...]: sets up a unity build there, unless it holds a build already.
configure() {
  local folder=$1
  shift
  if [[ -f $folder/build.ninja || -f $folder/Makefile ]]; then return; fi
  cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DPIPEBOUND_WERROR=OFF "$@" >&2
}

# configure_with_python FOLDER: as configure, with the Python package for the system's own Python.
configure_with_python() {
  install_packages python
  configure "$1"
  cmake -S "$root" -B "$1" --log-level=WARNING -DPIPEBOUND_PYTHON=ON \
    -DPython_EXECUTABLE="${PIPEBOUND_PYTHON:-/usr/bin/python3}" >&2
}

# compile TARGET: one job for each core, but no more than one for each 2 GB of memory.
compile() {
  local jobs by_memory
  jobs=$(nproc)
  by_memory=$(awk '/MemAvailable/ { print int($2 / 2e6) }' /proc/meminfo)
  if ((by_memory < jobs)); then jobs=$((by_memory > 0 ? by_memory : 1)); fi
  configure "$build"
  cmake --build "$build" --target "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" >&2
}

# plan_under_mpi DECK [OPTION...]: on every core, or on RANKS of them.
plan_under_mpi() {
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    mpirun --oversubscribe --bind-to none -n "${RANKS:-$(nproc)}" "$build/pipebound" plan "$@"
}
