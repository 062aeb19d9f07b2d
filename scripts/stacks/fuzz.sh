# shellcheck shell=bash
# Fuzzes the programs' parsers for FUZZ_SECONDS, under AddressSanitizer and UBSan.
# shellcheck disable=SC2154  # build and root come from the calling script

prepare() {
  need_debian_12 fuzz
  apt_install clang-14 libclang-rt-14-dev zlib1g-dev
}

run_tests() {
  mkdir -p "$build/corpus"
  cd "$build" || return
  clang++-14 -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -I"$root/programs" \
    "$root"/unit_tests/programs/fuzz_readers.cpp "$root"/programs/*/*_reader.cpp \
    "$root"/programs/support/{byte_source,file_parts,text_input}.cpp -lz -o fuzz_readers
  printf '>a\nACGTN\nacgt\n' >corpus/fasta
  printf '@a\nACGT\n+\n@III\n' >corpus/fastq
  printf 'from,to\n"1",2,3 # c\n-4;5\n' >corpus/edges
  printf '%%%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n' >corpus/matrix
  gzip -c corpus/fastq >corpus/fastq.gz
  ./fuzz_readers -max_total_time="${FUZZ_SECONDS:-120}" -max_len=400 -print_final_stats=1 -verbosity=0 corpus
}
