import collections
import random
import re
from pathlib import Path

from harness import EMULATED, ProgramTest

# Jellyfish 2.3's `count -C` and `stats` on files of Debian's bowtie-examples and bowtie2-examples.
E_COLI = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
READS = Path("/usr/share/doc/bowtie2/examples/reads/reads_1.fq.gz")
KNOWN = [
    (E_COLI, 31, (4807909, 4848261, 4938890, 32)),
    (E_COLI, 21, (4789765, 4836681, 4938900, 57)),
    (E_COLI, 15, (4621914, 4747746, 4938906, 91)),
    (READS, 21, (64752, 113482, 705877, 30)),
]


def printed(numbers):
    return "Unique:    {}\nDistinct:  {}\nTotal:     {}\nMax_count: {}\n".format(*numbers)


def expected(sequences, k):
    counts = collections.Counter()
    for sequence in sequences:
        for run in re.findall("[ACGT]+", sequence.upper()):
            reverse = run[::-1].translate(str.maketrans("ACGT", "TGCA"))
            for i in range(len(run) - k + 1):
                counts[min(run[i : i + k], reverse[len(run) - i - k : len(run) - i])] += 1
    values = list(counts.values())
    return printed((values.count(1), len(values), sum(values), max(values, default=0)))


def sequence(length, seed):
    return "".join(random.Random(seed).choices("ACGTacgtN-", [40] * 4 + [9] * 4 + [1, 1], k=length))


def wrapped(text):
    return "".join(text[i : i + 60] + "\n" for i in range(0, len(text), 60))


SEQUENCES = [sequence(500, 1), "", sequence(4, 2), sequence(300, 3), sequence(500, 1)]
FASTA = "".join(f">GATTACA {i}\n{wrapped(s)}" for i, s in enumerate(SEQUENCES))
# Qualities may start with either marker.
FASTQ = "".join(f"@read\n{wrapped(s)}+\n{wrapped('@+>'[i % 3] * len(s))}" for i, s in enumerate(SEQUENCES))


class Kmers(ProgramTest):
    program = "hashgraph-kmers"
    arguments = ("-k", 7)

    def test_real_data_at_1_2_and_3_ranks(self):
        for path, k, numbers in KNOWN:
            if not path.exists():
                self.skipTest(f"SKIPPED: {path} is not installed")
            for ranks in (1, 2, 3):
                with self.subTest(path=path, k=k, ranks=ranks):
                    if EMULATED and path == E_COLI and (k, ranks) != (31, 2):
                        self.skipTest("SKIPPED: in the emulator, E. coli is counted only once")
                    self.assertEqual(self.output("-k", k, path, ranks=ranks), printed(numbers))

    def test_several_rounds(self):
        if EMULATED or not E_COLI.exists():
            self.skipTest("SKIPPED: several rounds need E. coli, and are too long for the emulator")
        _, k, (_, distinct, total, most) = KNOWN[0]
        copies = 4
        for ranks in (None, 2):
            got = self.output("-k", k, *[E_COLI] * copies, ranks=ranks)
            self.assertEqual(got, printed((0, distinct, copies * total, copies * most)))
        late = self.run_program("-k", k, *[E_COLI] * 4, self.write("@a\nACGT\n"), ranks=2)
        self.assertEqual((late.returncode, late.stdout), (1, b""))
        self.assertIn(b"truncated", late.stderr)

    def test_every_k(self):
        path = self.write(FASTA)
        for k in range(1, 33):
            self.assertEqual(self.output("-k", k, path), expected(SEQUENCES, k))

    def test_any_spelling(self):
        self.assert_any_spelling_gives(FASTA, expected(SEQUENCES, 7))
        self.assert_any_spelling_gives(FASTQ, expected(SEQUENCES, 7))

    def test_no_kmer_spans_two_files(self):
        paths = self.write(FASTA.rstrip(), "a"), self.write("", "b"), self.write(FASTQ, "c")
        self.assertEqual(self.output("-k", 9, *paths), expected(SEQUENCES * 2, 9))
        self.assertEqual(self.output("-k", 9, paths[1], ranks=2), printed((0, 0, 0, 0)))

    def test_lines_longer_than_any_buffer(self):
        long = sequence(1_200_000, 4)
        path = self.write(f">{'ACGT' * 300_000}\r\n{long}")
        self.assertEqual(self.output("-k", 12, path, ranks=3), expected([long], 12))

    def test_ranks_read_their_own_parts(self):
        reads = [sequence(150 + i % 7, i) for i in range(1200)]
        genome = ["".join(reads), "".join(reads[:900])]
        fastq = "".join(f"@read\n{s}\n+\n{'@+>'[i % 3] * len(s)}\n" for i, s in enumerate(reads))
        long_name = f">a\n{genome[0][:9]}\n>{'ACGT' * 90_000}\n{genome[1][:9]}\n"
        for name, text, sequences, in_parts in [
            ("wrapped", "".join(f">{i}\n{wrapped(s)}" for i, s in enumerate(genome)), genome, True),
            ("one line each", "".join(f"; note\r\n>\r\n{s}\r\n" for s in genome), genome, True),
            ("one base a line", ">\r" + "\r".join(genome[0]), genome[:1], True),
            ("FASTQ", fastq, reads, True),
            ("a name that looks like bases", long_name, [s[:9] for s in genome], False),
            ("wrapped FASTQ", FASTQ * 150, SEQUENCES * 150, False),
        ]:
            with self.subTest(name):
                self.assert_parts_give(text, expected(sequences, 7), in_parts)
        self.assert_refused(self.write(fastq + "@a\nAC\n+\nIIII\n"), "line 4804", "2 bases and 4 qualities", ranks=3)

    def test_refusals(self):
        self.assert_foreign_files_are_refused(FASTA)
        for text, *causes in [
            ("chr1\t10\t20\n", "line 1", "not FASTA or FASTQ"),
            (">a\nACGT>b\nACGT\n", "line 2", "'>'"),
            (">a\nACGT\n@b\nACGT\n+\nIIII\n", "line 3", "'@'"),
            ("@a\nACGT\n+\nII", "truncated", "4 bases and 2 qualities"),
            ("@a\nACGT\n", "truncated"),
            ("@a\nAC\n+\nIIII\n", "line 4", "2 bases and 4 qualities"),
            ("@HD\tVN:1.6\n@SQ\tSN:a\n", "line 2", "not FASTQ"),
        ]:
            with self.subTest(text):
                self.assert_refused(self.write(text), *causes)

    def test_options(self):
        path = self.write(FASTA)
        self.assertIn("--kokkos-", self.output("--help"))
        self.assertEqual(self.output("--kokkos-disable-warnings", "-k", 3, path), expected(SEQUENCES, 3))
        for k in (0, 33, "x"):
            self.assertEqual(self.run_program("-k", k, path).returncode, 2)
