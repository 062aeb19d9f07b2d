import collections
import gzip
import os
import random
import re
import resource
import shutil
import subprocess
from pathlib import Path
from unittest import mock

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


def counted(sequences, k):
    counts = collections.Counter()
    for sequence in sequences:
        for run in re.findall("[ACGT]+", sequence.upper()):
            reverse = run[::-1].translate(str.maketrans("ACGT", "TGCA"))
            for i in range(len(run) - k + 1):
                counts[min(run[i : i + k], reverse[len(run) - i - k : len(run) - i])] += 1
    return counts


def expected(sequences, k):
    values = list(counted(sequences, k).values())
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

    def test_real_data_with_the_limits_of_a_t4(self):
        path, k, numbers = KNOWN[3]
        if not EMULATED or not path.exists():
            self.skipTest("SKIPPED: another GPU's limits need the emulator, and the reads of bowtie2-examples")
        with mock.patch.dict(os.environ, EMULATOR_MODEL="T4"):
            for ranks in (1, 2):
                done = self.run_program("-k", k, path, ranks=ranks)
                self.assertIn(b"T4", done.stderr)
                self.assertEqual(done.stdout.decode(), printed(numbers))

    def test_several_rounds(self):
        if EMULATED or not E_COLI.exists():
            self.skipTest("SKIPPED: several rounds need E. coli, and are too long for the emulator")
        _, k, (_, distinct, total, most) = KNOWN[0]
        copies = 8
        for ranks in (None, 2):
            got = self.output("-k", k, *[E_COLI] * copies, ranks=ranks)
            self.assertEqual(got, printed((0, distinct, copies * total, copies * most)))
        # At first nearly all k-mers are new, so the round is put off.
        bases = random.Random(8).choices("ACGT", k=10_000_000)
        got = self.output("-k", 40, *[self.write(">\n" + "".join(bases), "random")] * 5)
        self.assertEqual(got, printed((0, len(bases) - 39, 5 * (len(bases) - 39), 5)))
        late = self.run_program("-k", k, *[E_COLI] * 4, self.write("@a\nACGT\n"), ranks=2)
        self.assertEqual((late.returncode, late.stdout), (1, b""))
        self.assertIn(b"truncated", late.stderr)

    def test_every_k(self):
        sequences = [*SEQUENCES, re.sub("[N-]", "", sequence(1200, 5)), "T" * 70]
        path = self.write("".join(f">\n{s}\n" for s in sequences))
        for k in (1, 31, 32, 33, 64) if EMULATED else range(1, 65):
            dump = self.output("-k", k, path, "--dump", "-").splitlines()
            self.assertCountEqual(dump, [f"{kmer} {count}" for kmer, count in counted(sequences, k).items()])

    def test_histogram_and_dump(self):
        sequences = [*SEQUENCES, sequence(9000, 6), "A" * 10039, "C" * 10050, "AC" * 10030]
        path = self.write("".join(f">\n{s}\n" for s in sequences))
        counts = counted(sequences, 40)
        rows = collections.Counter(min(count, 10001) for count in counts.values())
        histogram, dump = self.folder / "histogram", self.write("older", "dump")
        for ranks in (None, 3):
            totals = self.output("-k", 40, path, "--histogram", histogram, "--dump", dump, ranks=ranks)
            self.assertEqual(totals, expected(sequences, 40))
            self.assertEqual(histogram.read_text(), "".join(f"{row} {rows[row]}\n" for row in sorted(rows)))
            self.assertCountEqual(dump.read_text().splitlines(), [f"{kmer} {n}" for kmer, n in counts.items()])

    def test_equal_to_jellyfish(self):
        if EMULATED or not shutil.which("jellyfish") or not READS.exists():
            self.skipTest("SKIPPED: comparing with Jellyfish needs it and its reads, and no emulator")
        reads, table = self.write(gzip.decompress(READS.read_bytes())), self.folder / "table"
        for k, ranks in [(21, None), (33, 2), (64, 3)]:
            subprocess.run(["jellyfish", "count", "-C", "-m", str(k), "-s", "1M", "-o", table, reads], check=True)
            for option, command in [("--histogram", ["histo"]), ("--dump", ["dump", "-c"])]:
                theirs = subprocess.check_output(["jellyfish", *command, table], text=True)
                ours = self.output("-k", k, reads, option, "-", ranks=ranks)
                self.assertTrue(sorted(ours.splitlines()) == sorted(theirs.splitlines()), (k, option))

    def test_a_failed_write_leaves_nothing(self):
        path, old = self.write(f">\n{sequence(20000, 7)}\n"), self.write("older", "old")
        new = self.folder / "new"
        for outputs, options, cause in [
            ((new, old), {"limit": (resource.RLIMIT_FSIZE, 9000)}, "File too large"),
            ((new, "/dev/full"), {"ranks": 3}, "No space left"),
            (("/dev/full", new), {}, "No space left"),
            ((new, self.folder / "no" / "folder"), {"ranks": 2}, "No such file"),
            ((new, path), {}, "an input"),
            ((new, new), {}, "another result"),
        ]:
            with self.subTest(cause):
                done = self.run_program("-k", 9, path, "--histogram", outputs[0], "--dump", outputs[1], **options)
                self.assertEqual((done.returncode, done.stdout), (1, b""))
                self.assertIn(cause, done.stderr.decode())
                self.assertEqual((sorted(self.folder.iterdir()), old.read_text()), ([path, old], "older"))

    def test_rna(self):
        self.assertEqual(self.output("-k", 4, self.write(">r\nACGUacgu\n")), printed((1, 3, 5, 2)))

    def test_warnings(self):
        self.assert_only_a_cut_bgzip_warns(FASTA)
        for text, ranks, warning in [
            (">p\nMKVLAAGIVGLLLAQ\n", None, "10 of its 15 letters are not bases"),
            (">p\n" + "NNNNNNNNNNACGTACG\n" * 10000, 2, "100000 of its 170000 letters are not bases"),
            (">short\nACGT\n", None, "no sequence has 7 bases in a row"),
        ]:
            self.assertIn(warning, self.run_program("-k", 7, self.write(text), ranks=ranks).stderr.decode())
        self.assertNotIn(b"bases", self.run_program("-k", 7, self.write(FASTA)).stderr)

    def test_out_of_memory(self):
        self.assert_lack_of_memory_is_explained(">\n" + "ACGTTGCA" * 1_000_000)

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
        for k in (0, 65, "x"):
            self.assertEqual(self.run_program("-k", k, path).returncode, 2)
