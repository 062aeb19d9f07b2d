# The runs of hashgraph-tests in the emulator, which is thousands of times slower than a GPU.

add_subdirectory(emulator/tests)

set(run LABELS core COMMAND hashgraph-tests)
hashgraph_add_test(emulated RANKS 1 ${run})
hashgraph_add_test(emulated.tiny_scratch RANKS 1 ${run} --team 32 --scratch 256 --first-seed 100 [properties])
hashgraph_add_test(emulated.costs RANKS 1 ${run} [costs])
if(HASHGRAPH_ENABLE_MPI)
  hashgraph_add_test(emulated.staged RANKS 2 ${run} --first-seed 200)
  hashgraph_add_test(emulated.direct RANKS 2 LABELS core
                     COMMAND env LD_PRELOAD=${HASHGRAPH_EMULATOR_DIR}/libcuda_aware_mpi.so $<TARGET_FILE:hashgraph-tests>
                             --direct --team 128 --first-seed 300)
  hashgraph_add_test(emulated.crowd RANKS 9 ${run} --grid [crowd])
  # Shows that the run above hands device memory to MPI.
  hashgraph_add_test(emulated.direct.unaware_mpi RANKS 2 EXPECT SIGSEGV ${run} --direct [balance])
endif()
