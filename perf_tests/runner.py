"""Runs hashgraph-bench under a launcher, and reads its JSON."""

import argparse
import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Result = dict[str, Any]

DEFAULT_BENCH = Path(__file__).resolve().parent.parent / "build/openmp/bin/hashgraph-bench"


def add_arguments(parser: argparse.ArgumentParser, launcher: str) -> None:
    parser.add_argument("--bench", type=Path, default=DEFAULT_BENCH, help="the hashgraph-bench to run")
    parser.add_argument("--launcher", default=launcher, help="{ranks} and {threads} are filled in (%(default)s)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs for each figure (%(default)s)")
    parser.add_argument("--out", type=Path, default=Path("build/results"), help="where results go (%(default)s)")


@dataclass
class Runner:
    settings: argparse.Namespace

    def run(self, name: str, ranks: int, threads: int, *arguments: object) -> Result:
        settings = self.settings
        settings.out.mkdir(parents=True, exist_ok=True)
        path = (settings.out / f"{name}.json").resolve()
        path.unlink(missing_ok=True)
        launcher = settings.launcher.replace("{ranks}", str(ranks)).replace("{threads}", str(threads))
        own = [settings.bench.resolve(), "--runs", settings.runs, "--json", path, *arguments]
        command = [*shlex.split(launcher), *map(str, own)]
        print(f"{name}: {shlex.join(command)}", file=sys.stderr, flush=True)
        # Ranks that their launcher leaves unbound would all bind a lone thread to the first core.
        environment = {"OMP_PROC_BIND": str(threads > 1).lower(), **os.environ, "OMP_NUM_THREADS": str(threads)}
        try:
            done = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
        except OSError as error:
            sys.exit(f"cannot run {command[0]}: {error.strerror}")
        if done.returncode != 0:
            sys.exit(f"{name} failed:\n{done.stdout}{done.stderr}")
        result: Result = json.loads(path.read_text())
        return result


def rate(result: Result, step: str, contender: str = "hashgraph") -> float:
    """In million keys a second."""
    timing = result["intersect"] if step == "intersect" else result["contenders"][contender][step]
    return float(timing["median"]) / 1e6
