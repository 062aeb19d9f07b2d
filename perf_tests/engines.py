"""Compares whole operations with Polars, DuckDB and NumPy, on the same data and threads. Run it by scripts/engines."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from engine_calls import Column, Data, Way, all_ways, threads, versions

GOAL = 1.5
TITLES = {"join": "Join", "membership": "Membership", "count": "Count by key", "sum": "Sum by key"}
OUR_TYPES = {"join": ("i8", "i8"), "membership": ("?",), "count": ("i8", "i8"), "sum": ("i8", "f8")}


class Case:
    """Rows are drawn by the number of their id, so every answer is known without comparing ids."""

    def __init__(self, rows: int, distinct: int, folder: Path) -> None:
        random = np.random.default_rng(distinct)
        # An odd factor keeps different numbers different.
        ids = (random.choice(1 << 62, distinct, replace=False).astype("u8") * 0x9E3779B97F4A7C15).astype("i8")
        numbers = random.integers(0, distinct, rows)
        # Whole values, so that sums are exact in any order.
        self.data = Data(ids[numbers], random.integers(0, 1000, rows).astype("f8"), ids[: distinct * 9 // 10])
        self.folder = folder
        for name, column in vars(self.data).items():
            column.tofile(folder / name)
        found = numbers < len(self.data.right)
        counts = np.bincount(numbers, minlength=distinct)
        drawn = np.flatnonzero(counts)
        drawn = drawn[np.argsort(ids[drawn])]
        self.answers: dict[str, list[Column]] = {
            "join": [np.flatnonzero(found), numbers[found]],
            "membership": [found],
            "count": [ids[drawn], counts[drawn]],
            "sum": [ids[drawn], np.bincount(numbers, self.data.values)[drawn]],
        }

    def check(self, who: str, operation: str, columns: list[Column]) -> None:
        order = np.argsort(columns[0]) if len(columns) == 2 else slice(None)
        expected = self.answers[operation]
        if not all(np.array_equal(got[order], right) for got, right in zip(columns, expected, strict=True)):
            sys.exit(f"{who} gave a wrong answer to {operation}")

    def run_ours(self, program: Path, operation: str, checked: bool) -> tuple[float, int]:
        """Seconds and peak bytes."""
        environment = {"OMP_PROC_BIND": "true", **os.environ, "OMP_NUM_THREADS": str(threads())}
        done = subprocess.run([program, operation, self.folder], env=environment, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{program} failed:\n{done.stderr}")
        if checked:
            files = zip(("first", "second"), OUR_TYPES[operation], strict=False)
            self.check("HashGraph", operation, [np.fromfile(self.folder / name, kind) for name, kind in files])
        seconds, peak_bytes = done.stdout.split()
        return float(seconds), int(peak_bytes)

    def run_way(self, way: Way, operation: str, checked: bool) -> float:
        start = time.perf_counter()
        result = way.run()
        seconds = time.perf_counter() - start
        if checked:
            self.check(way.engine, operation, way.columns(result))
        return seconds


def race(case: Case, program: Path, operation: str, ways: list[Way], runs: int) -> dict[str, float]:
    """Each contender's median seconds. A way that is far behind at first is not run again."""
    case.run_ours(program, operation, checked=True)
    firsts = [case.run_way(way, operation, checked=True) for way in ways]
    close = [number for number, seconds in enumerate(firsts) if seconds < 3 * min(firsts)]
    ours: list[float] = []
    theirs: dict[int, list[float]] = defaultdict(list)
    for _ in range(runs):
        ours.append(case.run_ours(program, operation, checked=False)[0])
        for number in close:
            ways[number].run()
            theirs[number].append(case.run_way(ways[number], operation, checked=False))
    medians = {"HashGraph": statistics.median(ours)}
    for number, way in enumerate(ways):
        seconds = statistics.median(theirs[number] or [firsts[number]])
        medians[way.engine] = min(seconds, medians.get(way.engine, seconds))
    return medians


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the hashgraph-operations to run")
    parser.add_argument("--rows", type=int, default=20_000_000, help="(%(default)s)")
    parser.add_argument("--distinct", type=int, nargs="+", default=[1000, 300_000, 7_000_000], help="(%(default)s)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs for each figure (%(default)s)")
    settings = parser.parse_args()
    if min(settings.rows, settings.runs, *(distinct - 1 for distinct in settings.distinct)) < 1:
        parser.error("there must be at least 1 row, 1 run and 2 distinct ids")
    print(f"Million rows a second on {threads()} threads. {versions()}.\n")
    print("| Operation | Distinct | HashGraph | Polars | DuckDB | NumPy | Our lead | |\n" + "|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for distinct in settings.distinct:
            case = Case(settings.rows, distinct, Path(folder))
            for operation, ways in all_ways(case.data).items():
                ours, *theirs = race(case, settings.program, operation, ways, settings.runs).values()
                rates = " | ".join(f"{settings.rows / seconds / 1e6:.0f}" for seconds in (ours, *theirs))
                verdict = "met" if min(theirs) / ours >= GOAL else "**short**"
                print(f"| {TITLES[operation]} | {distinct:,} | {rates} | {min(theirs) / ours:.2f} | {verdict} |")
                sys.stdout.flush()
        rows, distinct = 5 * settings.rows, max(settings.rows // 200, 1)
        peak_bytes = Case(rows, distinct, Path(folder)).run_ours(settings.program, "count", checked=True)[1]
        print(f"\ncount_by_key of {rows:,} rows and {distinct:,} keys peaks at {peak_bytes / rows:.2f} bytes a row.")


if __name__ == "__main__":
    main()
