# shellcheck shell=bash
# Debian packages: installed from the machine's own sources, or only unpacked from other suites.
# shellcheck disable=SC2154  # cache and unavailable come from common.sh

apt_update_once() {
  [ -z "${apt_updated:-}" ] || return 0
  { can_be_root && quietly as_root apt-get update; } || say "apt-get update failed; trying the lists at hand"
  apt_updated=1
}

apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} != 0 ] || return 0
  if can_be_root; then
    say "installing ${missing[*]}"
    apt_update_once
    ! quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}" || return 0
  fi
  die "some packages are missing, and could not be installed. With a Kokkos of your own in Kokkos_ROOT, fewer are needed.
Otherwise have root run:
  apt-get install --no-install-recommends ${missing[*]}"
}

debian_mirror() {
  # shellcheck disable=SC2016  # apt expands the field
  local query=(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')
  [ -n "$("${query[@]}")" ] || apt_update_once
  "${query[@]}" | sed -n 1p | grep . || die "apt knows no Debian mirror; have root run: apt-get update"
}

is_debian_12() { have apt-get && grep -qs '^VERSION_CODENAME=bookworm' /etc/os-release; }

need_debian_12() { is_debian_12 || die "the $1 stack is made from the packages of Debian 12"; }

# suite_apt SUITE ARCHITECTURE ARGUMENT...: apt-get with a source list and state of its own,
# so that the machine's configuration stays as it is.
suite_apt() {
  local suite=$1 architecture=$2 mirror
  shift 2
  local state=$cache/apt/$suite-$architecture
  local apt=(apt-get -o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/none"
    -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state/cache" -o "Dir::State::status=$state/status"
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3)
  if [[ " ${fresh_suites:-} " != *" $state "* ]]; then
    mirror=$(debian_mirror) || return
    mkdir -p "$state/none" "$state/lists/partial" "$state/cache/archives/partial"
    touch "$state/status"
    local signed='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
    echo "deb $signed $mirror $suite main non-free" >"$state/sources.list"
    [ "$suite" != bookworm ] || echo "deb-src $signed $mirror $suite main" >>"$state/sources.list"
    quietly "${apt[@]}" --error-on=any update || return "$unavailable"
    fresh_suites+=" $state"
  fi
  quietly "${apt[@]}" "$@" || return "$unavailable"
}

# unpack_packages SUITE ARCHITECTURE DIRECTORY PACKAGE...
unpack_packages() {
  local suite=$1 architecture=$2 directory=$3 package
  shift 3
  say "unpacking $* from $suite"
  rm -rf "$directory/.downloads"
  mkdir -p "$directory/.downloads"
  pushd "$directory/.downloads" >/dev/null || return
  suite_apt "$suite" "$architecture" download "$@"
  for package in ./*.deb; do dpkg-deb -x "$package" "$directory"; done
  popd >/dev/null || return
  rm -rf "$directory/.downloads"
}
