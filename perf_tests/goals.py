#!/usr/bin/env python3
"""Measures the project's speed and memory goals on two cores, and prints the tables of docs/performance.md."""

import argparse
import statistics
from collections.abc import Iterable
from pathlib import Path

from runner import Result, Runner, add_arguments, rate

KEYS = ("--keys", "2^26")
MAPS = ("kokkos-map", "boost", "abseil")
RIVALS = ("vqsort", "prefetching")
ALONE = ("--contenders", "none")
STEPS = {"Build": "build", "`count`": "query"}


def start_table() -> None:
    print("\n| Case | Million keys a second | Measured | Goal | |\n|---|---|---|---|---|")


def show(case: str, rates: str, figure: float, goal: float, at_most: bool = False) -> None:
    """A goal of 0 is none."""
    met = figure <= goal if at_most else figure >= goal
    verdict = f"{'≤' if at_most else '≥'} {goal} | {'met' if met else '**short**'}" if goal else "|"
    print(f"| {case} | {rates} | {figure:.2f} | {verdict} |", flush=True)


def show_lead(case: str, result: Result, step: str, goal: float, peers: Iterable[str]) -> None:
    """Over the fastest of these peers."""
    for name in peers:
        if name in result.get("skipped", {}):
            print(f"| SKIPPED: {name} {result['skipped'][name]} | | | | |")
    present = [name for name in peers if name in result["contenders"]]
    if present:
        peer = max(present, key=lambda name: rate(result, step, name))
        ours, theirs = rate(result, step), rate(result, step, peer)
        show(case, f"{ours:.0f} against {theirs:.1f} ({peer})", ours / theirs, goal)


def against_peers(runner: Runner) -> None:
    def race(name: str, *arguments: object, more: Iterable[str] = ()) -> Result:
        return runner.run(name, 1, 2, *KEYS, *arguments, "--contenders", ",".join([*MAPS, *RIVALS, *more]))

    random = race("random", more=["algorithm-1"])
    wide = race("wide", "--key-bits", 64)
    pairs = race("pairs", "--key-bits", 64, "--values")
    everyone = [*MAPS, *RIVALS]
    start_table()
    for case, result in [("random keys", random), ("64-bit keys", wide)]:
        show_lead(f"Build, {case}", result, "build", 1.5, everyone)
        show_lead(f"`count`, {case}", result, "query", 2, everyone)
    show_lead("Build, 64-bit keys and values", pairs, "build", 0, everyone)
    show_lead("`find`, the same", pairs, "query", 0, everyone)

    start_table()
    show_lead("Build, random keys", random, "build", 12, ["algorithm-1"])
    show_lead("Build, random keys", random, "build", 14, MAPS)
    show_lead("`count`, random keys", random, "query", 3, MAPS)
    show_lead("Build, 64-bit keys and values", pairs, "build", 5, MAPS)
    for bits, goal in [(32, 15), (64, 0)]:
        workload = ["--keys-per-rank", "2^23", "--input", "unique", "--values", "--key-bits", str(bits)]
        ids = runner.run(f"zoltan-{bits}", 2, 1, *workload)
        show_lead(f"Build, 2 ranks of 2^23 unique {bits}-bit ids and values", ids, "build", goal, ["zoltan"])
        show_lead("`find`, the same", ids, "query", goal, ["zoltan"])
    show("Bytes a key in the table", "", random["bytes_per_key"], 8.1, at_most=True)
    show("Peak bytes a key beyond the input", "", random["peak_bytes_per_key"], 12, at_most=True)


def against_itself(runner: Runner, portable: Runner) -> None:
    """These ratios need several processes, so those take turns."""
    sliver = ("--keys", "2^22", "--key-bits", 64, "--sliver")
    setups = {
        "threads": (runner, 1, 2, KEYS),
        "portable": (portable, 1, 2, KEYS),
        "ranks": (runner, 2, 1, KEYS),
        "thread": (runner, 1, 1, KEYS),
        "24": (runner, 1, 2, ("--keys", "2^24")),
        "28": (runner, 1, 2, ("--keys", "2^28")),
        "whole": (runner, 1, 2, (*sliver, 1)),
        "sliver": (runner, 1, 2, (*sliver, 256)),
    }
    results: dict[str, list[Result]] = {name: [] for name in setups}
    for turn in range(5):
        # The first three setups are the closest, and get more turns.
        for name, (which, ranks, threads, arguments) in list(setups.items())[: None if turn < 3 else 3]:
            results[name].append(which.run(f"{name}-{turn}", ranks, threads, *arguments, *ALONE))
    start_table()
    for case, first, second, goals, at_most in [
        ("without `-march=native` against with it", "portable", "threads", (0.9, 0), False),
        ("2 ranks of 1 thread against 1 rank of 2", "ranks", "threads", (0.7, 0.5), False),
        ("2 threads against 1", "threads", "thread", (1.8, 1.8), False),
        ("time a key at 2^28 keys against 2^24", "24", "28", (1.5, 1.5), True),
        ("time for one rank's keys of 256 against random ones", "whole", "sliver", (2, 2), True),
    ]:
        for (label, step), goal in zip(STEPS.items(), goals):
            a, b = (statistics.median(rate(result, step) for result in results[name]) for name in (first, second))
            show(f"{label}, {case}", f"{a:.0f} against {b:.0f}", a / b, goal, at_most)
    show("Peak bytes a key beyond the input, 2 ranks", "", results["ranks"][0]["peak_bytes_per_key"], 14, at_most=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "mpiexec -n {ranks} --map-by slot:PE={threads}")
    parser.add_argument("--portable-bench", type=Path, help="the same, built without -march=native")
    parser.add_argument("--only", choices=["peers", "itself"], help="one half of the tables")
    settings = parser.parse_args()
    if settings.only != "peers" and settings.portable_bench is None:
        parser.error("--portable-bench is missing; scripts/goals builds one")
    if settings.only != "itself":
        against_peers(Runner(settings))
    if settings.only != "peers":
        portable = argparse.Namespace(**{**vars(settings), "bench": settings.portable_bench})
        against_itself(Runner(settings), Runner(portable))


if __name__ == "__main__":
    main()
