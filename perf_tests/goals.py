#!/usr/bin/env python3
"""Measures the project's speed and memory goals on two cores, and prints the tables of docs/performance.md."""

import argparse
import statistics

from runner import Result, Runner, add_arguments, rate

KEYS = ("--keys", "2^26")
MAPS = ("--contenders", "kokkos-map,boost,abseil")
ALONE = ("--contenders", "none")


def show(case: str, rates: str, figure: float, goal: float, at_most: bool = False) -> None:
    met = figure <= goal if at_most else figure >= goal
    print(f"| {case} | {rates} | {figure:.2f} | {'≤' if at_most else '≥'} {goal} | {'met' if met else '**short**'} |")


def show_lead(case: str, result: Result, step: str, goal: float, peer: str = "") -> None:
    """Over one peer, or by default over the fastest."""
    peers = [name for name in result["contenders"] if name != "hashgraph"]
    peer = peer or max(peers, key=lambda name: rate(result, step, name))
    ours, theirs = rate(result, step), rate(result, step, peer)
    show(case, f"{ours:.0f} against {theirs:.1f} ({peer})", ours / theirs, goal)


def against_peers(runner: Runner) -> None:
    random = runner.run("random", 1, 2, *KEYS, "--contenders", "algorithm-1,kokkos-map,boost,abseil")
    show_lead("Build, random keys", random, "build", 12, "algorithm-1")
    show_lead("Build, random keys", random, "build", 14)
    show_lead("`count`, random keys", random, "query", 3)
    for case, *arguments in [
        ("keys repeated 64 times", "--repeat", "64"),
        ("keys repeated 4,096 times", "--repeat", "4096"),
        ("Zipf 1.0", "--input", "zipf"),
    ]:
        result = runner.run("-".join(arguments)[2:], 1, 2, *KEYS, *MAPS, *arguments)
        show_lead(f"Build, {case}", result, "build", 1)
        show_lead(f"`count`, {case}", result, "query", 1)
    wide = runner.run("wide", 1, 2, *KEYS, *MAPS, "--key-bits", 64, "--values")
    show_lead("Build, 64-bit keys and values", wide, "build", 5)
    for power in (12, 16):
        small = runner.run(f"small-{power}", 1, 2, "--keys", 1 << power)
        show_lead(f"Build, 2^{power} keys", small, "build", 1, "kokkos-map")
        show_lead(f"`count`, 2^{power} keys", small, "query", 1, "kokkos-map")
    ids = runner.run("zoltan", 2, 1, "--keys-per-rank", "2^23", "--input", "unique", "--values")
    if "zoltan" in ids["contenders"]:
        show_lead("Build, 2 ranks of 2^23 unique ids", ids, "build", 15)
        show_lead("`find`, the same", ids, "query", 15)
    else:
        print(f"| SKIPPED: Zoltan {ids['skipped']['zoltan']} | | | | |")
    show("Bytes a key in the table", "", random["bytes_per_key"], 8.1, at_most=True)
    show("Peak bytes a key beyond the input", "", random["peak_bytes_per_key"], 12, at_most=True)


def against_itself(runner: Runner) -> None:
    """These ratios need several processes, so those take turns."""
    setups = {"threads": (1, 2, 26), "thread": (1, 1, 26), "ranks": (2, 1, 26), "24": (1, 2, 24), "28": (1, 2, 28)}
    results: dict[str, list[Result]] = {name: [] for name in setups}
    for turn in range(3):
        for name, (ranks, threads, power) in setups.items():
            results[name].append(runner.run(f"{name}-{turn}", ranks, threads, "--keys", 1 << power, *ALONE))
    for case, first, second, goals, at_most in [
        ("2 ranks of 1 thread against 1 rank of 2", "ranks", "threads", (0.65, 0.5), False),
        ("2 threads against 1", "threads", "thread", (1.8, 1.8), False),
        ("time a key at 2^28 keys against 2^24", "24", "28", (1.5, 1.5), True),
    ]:
        for label, step, goal in zip(("Build", "`count`"), ("build", "query"), goals):
            a, b = (statistics.median(rate(result, step) for result in results[name]) for name in (first, second))
            show(f"{label}, {case}", f"{a:.0f} against {b:.0f}", a / b, goal, at_most)
    show("Peak bytes a key beyond the input, 2 ranks", "", results["ranks"][0]["peak_bytes_per_key"], 14, at_most=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "mpiexec -n {ranks} --map-by slot:PE={threads}")
    parser.add_argument("--only", choices=["peers", "itself"], help="one half of the table")
    settings = parser.parse_args()
    print("| Case | Million keys a second | Measured | Goal | |\n|---|---|---|---|---|")
    if settings.only != "itself":
        against_peers(Runner(settings))
    if settings.only != "peers":
        against_itself(Runner(settings))


if __name__ == "__main__":
    main()
