# shellcheck shell=bash
# The tests past 32 bits, on the default stack. They need 20 GB of memory.
# shellcheck disable=SC2154  # build, root and the rest come from the calling script

# shellcheck source=scripts/stacks/openmp.sh
source "$root/scripts/stacks/openmp.sh"

run_tests() {
  local tests=$build/bin/hashgraph-large-tests
  configure_default -DHASHGRAPH_ENABLE_TESTS=ON -DHASHGRAPH_ENABLE_PROGRAMS=OFF
  compile "$build" hashgraph-large-tests
  launch 1 "$tests" '[large-keys]' --durations yes
  launch 2 "$tests" '[large-messages]' --durations yes
  launch 2 "$tests" '[large-messages]' --durations yes --staged
}
