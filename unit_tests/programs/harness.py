"""Runs the installed programs on files made for the test. CTest sets the variables."""

import bz2
import gzip
import lzma
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BIN = Path(os.environ["HASHGRAPH_BIN"])
LAUNCHER = os.environ["HASHGRAPH_LAUNCHER"].split()
EMULATED = "EMULATOR_RACES" in os.environ


class ProgramTest(unittest.TestCase):
    program = ""
    arguments = ()

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, data, name="input"):
        path = self.folder / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    def run_program(self, *arguments, ranks=None, stdin=b""):
        launcher = [*LAUNCHER, str(ranks)] if ranks and LAUNCHER else []
        command = [*launcher, BIN / self.program, *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, timeout=120, check=False)

    def output(self, *arguments, **options):
        done = self.run_program(*arguments, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.decode()

    def assert_parts_give(self, text, expected, in_parts=True):
        """Plain files of some size are cut, and each rank reads its own part."""
        for ranks in (2, 5):
            done = self.run_program(*self.arguments, self.write(text), ranks=ranks)
            self.assertEqual(done.stdout.decode(), expected, done.stderr)
            self.assertEqual(b"read in parts" in done.stderr, in_parts and bool(LAUNCHER))

    def assert_refused(self, path, *causes, ranks=None):
        done = self.run_program(*self.arguments, path, ranks=ranks)
        self.assertIn(done.returncode, (1, 2))
        self.assertEqual(done.stdout, b"")
        for part in (str(path), *causes):
            self.assertIn(part, done.stderr.decode())

    def assert_any_spelling_gives(self, text, expected):
        """The same data as people, Windows and archivers save it."""
        data = text.encode()
        half = len(data) // 2
        spellings = {
            "as it is": data,
            "CRLF": data.replace(b"\n", b"\r\n"),
            "CR": data.replace(b"\n", b"\r"),
            "byte-order mark": b"\xef\xbb\xbf" + data,
            "blank lines": b"\n \n" + data.replace(b"\n", b"\n\n"),
            "trailing spaces": data.replace(b"\n", b" \t\n"),
            "no final newline": data.rstrip(b"\n"),
            "gzip": gzip.compress(b"\xef\xbb\xbf" + data),
            "two gzip members and padding": gzip.compress(data[:half]) + gzip.compress(data[half:]) + bytes(9),
        }
        for name, spelling in spellings.items():
            with self.subTest(name):
                self.assertEqual(self.output(*self.arguments, self.write(spelling)), expected)
        self.assertEqual(self.output(*self.arguments, "-", stdin=data, ranks=2), expected)

    def assert_foreign_files_are_refused(self, text):
        data = text.encode()
        packed = gzip.compress(data)
        for content, cause in [
            (text.encode("utf-16"), "UTF-16"),
            (text.encode("utf-16-be"), "UTF-16"),
            (text.encode("utf-32"), "UTF-32"),
            (lzma.compress(data), "xz"),
            (bz2.compress(data), "bzip2"),
            (gzip.compress(packed), "gzip twice"),
            (packed[:-5], "truncated"),
            (packed[:-8] + bytes(8), "damaged"),
            (packed + data, "damaged"),
            (data + bytes(4), "binary"),
        ]:
            with self.subTest(cause):
                self.assert_refused(self.write(content), cause)
        self.assert_refused(self.folder, "directory")
        self.assert_refused(self.folder / "missing", "No such file", ranks=3)
