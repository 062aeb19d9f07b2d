"""The benchmark checks its contenders' answers itself. These tests hold its inputs and its report, never a speed."""

import json
import struct

from harness import ProgramTest


class Bench(ProgramTest):
    program = "hashgraph-bench"
    arguments = ("--file",)

    def measure(self, *arguments, ranks=None):
        path = self.folder / "out.json"
        self.output("--runs", 1, "--json", path, *arguments, ranks=ranks)
        return json.loads(path.read_text())

    def test_every_peer_runs_or_says_why_not(self):
        peers = {"hashgraph", "algorithm-1", "kokkos-map", "kokkos-sort", "cub-sort", "boost", "abseil", "zoltan"}
        peers |= {"prefetching", "vqsort"}
        for arguments, ranks in [
            (["--intersect", "--hit-rate", 0.5], None),
            (["--key-bits", 64, "--values", "--repeat", 8], None),
            (["--input", "unique", "--values"], 2),
        ]:
            result = self.measure("--keys", "2^12", *arguments, ranks=ranks)
            self.assertEqual({*result["contenders"], *result.get("skipped", {})}, peers)

    def test_inputs_have_the_multiplicity_asked_for(self):
        def distinct(*arguments):
            return self.measure("--keys", 30000, "--contenders", "none", *arguments)["distinct_keys"]

        self.assertEqual(distinct("--input", "unique"), 30000)
        self.assertEqual(distinct("--input", "sequential", "--repeat", 3), 10000)
        self.assertEqual(distinct("--repeat", 300), 100)
        self.assertEqual(distinct("--repeat", 300, "--sliver", 50), 100)
        for skew in (0, 1, 1.5):
            weights = [k**-skew for k in range(1, 30001)]
            total = sum(weights)
            mean = sum(1 - (1 - weight / total) ** 30000 for weight in weights)
            self.assertAlmostEqual(distinct("--input", "zipf", "--zipf", skew), mean, delta=4 * mean**0.5)

    def test_a_file_of_keys_whose_name_stays_text(self):
        path = self.write(struct.pack("=6I", 0, 7, 7, 2**32 - 1, 9, 0), 'a "b"\\ $(c).bin')
        result = self.measure("--file", path, ranks=2)
        self.assertEqual((result["keys"], result["distinct_keys"], result["settings"]["file"]), (6, 4, str(path)))

    def test_refusals(self):
        self.assert_refused(self.write(bytes(7)), "7 bytes", ranks=2)
        self.assert_refused(self.folder / "missing", "No such file")
        self.assert_refused(self.write("100\n200\n300\n400\n" * 10), "text")
