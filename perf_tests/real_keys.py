"""Keys from real data, for the grid. Debian's packages hold both files."""

import gzip
from array import array
from itertools import islice
from pathlib import Path

READS = Path("/usr/share/doc/bowtie2/examples/reads/reads_1.fq.gz")
GRAPH = Path("/usr/share/doc/libmetis-dev/examples/graphs/mdual.graph")


def kmers_of_reads(path: Path) -> bytes:
    """Of each k-mer and its reverse complement the lesser, in 64 bits."""
    k = 21
    digits, complements = str.maketrans("ACGT", "0123"), str.maketrans("0123", "3210")
    keys = array("Q")
    with gzip.open(path, "rt") as lines:
        for read in islice(lines, 1, None, 4):
            for bases in read.strip().translate(digits).split("N"):
                for kmer in (bases[i : i + k] for i in range(len(bases) - k + 1)):
                    keys.append(int(min(kmer, kmer[::-1].translate(complements)), 4))
    return keys.tobytes()


def endpoints_of_edges(path: Path) -> bytes:
    """Both ends of each edge of a graph in METIS's format, in 32 bits."""
    keys = array("I")
    for vertex, line in enumerate(path.read_text().splitlines()[1:], start=1):
        for neighbour in map(int, line.split()):
            if vertex < neighbour:
                keys.extend((vertex, neighbour))
    return keys.tobytes()
