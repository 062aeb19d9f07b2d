#!/usr/bin/env bash
# Runs the current stack's tests inside its root, as the given user. Needs a mount namespace of its own.
# Usage: enter_root.sh ROOT USER:GROUP CHECKOUT CACHE
set -euo pipefail

sid=$1 user=$2 checkout=$3 cache=$4
for directory in /dev /proc /sys "$checkout" "$cache/current/kokkos4"; do
  mkdir -p "$sid$directory"
  mount --rbind "$directory" "$sid$directory"
done
mount --bind /etc/passwd "$sid/etc/passwd"
# shellcheck disable=SC2016  # the inner shell expands it
exec chroot --userspec="$user" "$sid" /usr/bin/env -i PATH=/usr/bin:/bin HOME=/tmp HASHGRAPH_CACHE="$cache" \
  bash -euo pipefail -c 'source "$0/scripts/lib/stack.sh"; load_stack current; test_inside_root' "$checkout"
