# shellcheck shell=bash
# Paths and messages shared by every script. Standard output is kept for results.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${HASHGRAPH_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/hashgraph}
jobs=$(getconf _NPROCESSORS_ONLN)
export root cache jobs

# The exit status of a stack whose packages could not be downloaded (EX_TEMPFAIL).
export unavailable=75

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

can_be_root() { [ "$(id -u)" = 0 ] || { have sudo && { sudo -n true 2>/dev/null || sudo -v; }; }; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    die "this step needs root or sudo: $*"
  fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local log status=0
  log=$(mktemp)
  "$@" >"$log" 2>&1 || status=$?
  [ "$status" = 0 ] || tail -n 60 "$log" >&2
  rm -f "$log"
  return "$status"
}

# once MARKER COMMAND...: runs the command unless it has already succeeded.
once() {
  local marker=$1
  shift
  [ ! -e "$marker" ] || return 0
  mkdir -p "$(dirname "$marker")"
  "$@"
  touch "$marker"
}
