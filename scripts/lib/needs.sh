# shellcheck shell=bash
# Where the scripts install nothing, they say what to get.
# shellcheck disable=SC2154  # root comes from common.sh

# A need, and its name for people, apt, dnf and Spack.
needs_table='compiler|a C++17 compiler|g++ make|gcc-c++ make|gcc
CMake|CMake 3.21|cmake|cmake|cmake@3.21:
Kokkos|Kokkos 3.4 to 5|libkokkos-dev|kokkos-devel|kokkos+openmp
MPI|MPI|libopenmpi-dev openmpi-bin|openmpi-devel|openmpi
ZLIB|zlib|zlib1g-dev|zlib-devel|zlib
CLI11|CLI11 2|libcli11-dev|cli11-devel|cli11
nlohmann_json|nlohmann_json 3.9|nlohmann-json3-dev|json-devel|nlohmann-json
Catch2|Catch2 3.3|libcatch2-dev|catch-devel|catch2@3.3:
Python3|Python 3.8|python3|python3|python'

# find_missing CMAKE_ARGUMENT...: prints the needs that are not met.
find_missing() {
  local directory log
  if ! have cmake || ! printf '3.21\n%s\n' "$(cmake --version | sed -n '1s/.* //p')" | sort -CV; then
    echo CMake
    have "${CXX:-c++}" || echo compiler
    return
  fi
  directory=$(mktemp -d)
  log=$(cmake -S "$root/scripts/lib/probe" -B "$directory" "$@" 2>&1) || true
  rm -rf "$directory"
  sed -n -e 's/^MISSING //p' -e '/No CMAKE_CXX_COMPILER\|CMAKE_CXX_COMPILER not set\|CMAKE_MAKE_PROGRAM is not set/s/.*/compiler/p' <<<"$log"
}

# names_of COLUMN SEPARATOR NEED...
names_of() {
  local column=$1 separator=$2
  shift 2
  awk -F'|' -v column="$column" -v separator="$separator" -v needs=" $* " \
    'index(needs, " " $1 " ") { printf "%s%s", found++ ? separator : "", $column }' <<<"$needs_table"
}

# require_needs 'NEED...' CMAKE_ARGUMENT...: ends the script, with the commands to get them, if one of these is missing.
require_needs() {
  local wanted=" compiler CMake Kokkos MPI $1 " need missing=()
  shift
  for need in $(find_missing "$@"); do
    [[ $wanted != *" $need "* ]] || missing+=("$need")
  done
  [ ${#missing[@]} != 0 ] || return 0
  die "missing, or too old: $(names_of 2 ', ' "${missing[@]}"). Get that in one of these ways, and run this again:
  Debian 13, Ubuntu 24.04 or later:  sudo apt-get install $(names_of 3 ' ' "${missing[@]}")
  Fedora, or RHEL with EPEL:         sudo dnf install $(names_of 4 ' ' "${missing[@]}")$([[ ${missing[*]} != *MPI* ]] || echo ' && module load mpi')
  Spack, without root:               spack install $(names_of 5 ' ' "${missing[@]}") && spack load $(names_of 5 ' ' "${missing[@]}")
  A cluster's modules:               module load $(names_of 5 ' ' "${missing[@]}" | sed 's/[@+][^ ]*//g'), as \`module avail\` spells them
  Builds of your own:                name Kokkos' prefix in Kokkos_ROOT, and the others in CMAKE_PREFIX_PATH"
}
