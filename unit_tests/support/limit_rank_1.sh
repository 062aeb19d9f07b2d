#!/usr/bin/env bash
# Runs a command, on rank 1 with less than a gigabyte of address space.
if [ "${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-${PMIX_RANK:-}}}" = 1 ]; then ulimit -v 1000000; fi
exec "$@"
