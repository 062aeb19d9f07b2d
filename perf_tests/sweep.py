#!/usr/bin/env python3
"""Runs the experiments of Tripathy and Green's paper over rank counts, and draws its figures."""

import argparse
import os
import sys
from dataclasses import dataclass

from runner import Result, Runner, add_arguments


@dataclass
class Preset:
    ranks: list[int]
    power: int  # 2^power keys for each rank


CORES = len(os.sched_getaffinity(0))
PRESETS = {
    "here": Preset([1 << i for i in range(CORES.bit_length())], 22),
    "dgx2": Preset([1, 2, 4, 8, 16], 29),
    "ac922": Preset([1, 2, 4, 6], 28),
}

Series = dict[str, list[tuple[int, Result]]]


def run_experiments(runner: Runner, preset: Preset, threads: int) -> dict[str, Series]:
    """For each experiment, its curves: results by the number that varies."""
    size = 1 << preset.power
    alone = ("--contenders", "none")
    most = max([r for r in preset.ranks if r * threads <= CORES], default=1)
    experiments: dict[str, Series] = {}

    def measure(experiment: str, curve: str, x: int, ranks: int, *arguments: object) -> None:
        result = runner.run(f"{experiment}-{curve}-{x}".replace(" ", "_"), ranks, threads, *arguments)
        experiments.setdefault(experiment, {}).setdefault(curve, []).append((x, result))

    for ranks in preset.ranks:
        for keys in ("random", "sequential"):
            measure("weak", keys, ranks, ranks, "--keys-per-rank", size, "--input", keys, "--intersect", *alone)
            measure("strong", keys, ranks, ranks, "--keys", size, "--input", keys, "--intersect", *alone)
    for copies in (1, 4, 16, 64):
        common = ("--keys-per-rank", size, "--intersect", *alone)
        measure("duplicates", "smaller hash range", copies, most, *common, "--hash-range", size * most // copies)
        measure("duplicates", "repeated keys", copies, most, *common, "--repeat", copies)
    for power in range(10, min(preset.power, 26) + 2, 2):
        measure("sizes", "one rank", 1 << power, 1, "--keys", 1 << power)
    return experiments


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "mpiexec -n {ranks}")
    parser.add_argument("--preset", choices=PRESETS, default="here", help="rank counts and sizes (%(default)s)")
    parser.add_argument("--ranks", type=int, nargs="+", help="rank counts, instead of the preset's")
    parser.add_argument("--power", type=int, help="2^POWER keys for each rank, instead of the preset's")
    parser.add_argument("--threads", type=int, default=1, help="for each rank (%(default)s)")
    settings = parser.parse_args()
    try:
        import figures
    except ImportError as error:
        sys.exit(f"the figures need matplotlib: {error}")
    preset = PRESETS[settings.preset]
    preset = Preset(settings.ranks or preset.ranks, settings.power or preset.power)
    for path in figures.draw_all(run_experiments(Runner(settings), preset, settings.threads), settings.out):
        print(path)


if __name__ == "__main__":
    main()
