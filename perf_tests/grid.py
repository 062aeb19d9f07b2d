"""Our lead over the fastest peer, for each shape and number of keys. Run it by scripts/grid."""

import argparse
import re
from dataclasses import dataclass
from pathlib import Path

import real_keys
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from runner import Result, Runner, add_arguments, rate

GOAL = 1.2
COPIES_GOAL = 1.15
STEPS = {"build": "Build", "query": "`count`"}
WIDTHS = (32, 64)
COPIES = {"unique": ("--input", "unique")} | {f"{n:,} copies": ("--repeat", str(n)) for n in (2, 4, 16, 64, 4096)}
SHAPES = COPIES | {
    **{f"Zipf {skew}": ("--input", "zipf", "--zipf", str(skew)) for skew in (0.8, 1.0, 1.2)},
    "runs of 12": ("--input", "runs", "--repeat", "12"),
    "a third one key": ("--input", "hot"),
    "nine in ten miss": ("--hit-rate", "0.1"),
}
SIZES = {
    f"2^{power} {name}": ("--keys", f"2^{power}", "--repeat", repeat)
    for name, repeat in (("random", "1"), ("in 16 copies", "16"))
    for power in range(10, 27, 2)
}
COLUMNS = [(step, bits) for step in STEPS for bits in WIDTHS]


@dataclass
class Cell:
    """One step of one workload, in million keys a second."""

    row: str
    step: str
    bits: int
    ours: float
    peer: str
    theirs: float

    @property
    def lead(self) -> float:
        return self.ours / self.theirs


def cells_of(row: str, result: Result) -> list[Cell]:
    for name, reason in result.get("skipped", {}).items():
        print(f"SKIPPED in {row}: {name} {reason}")
    peers = [name for name in result["contenders"] if name != "hashgraph"]
    cells = []
    for step in STEPS:
        theirs, peer = max((rate(result, step, name), name) for name in peers)
        cells.append(Cell(row, step, result["settings"]["key_bits"], rate(result, step), peer, theirs))
    return cells


def workloads(settings: argparse.Namespace) -> list[tuple[str, int, tuple[object, ...]]]:
    """Each has its row, the bits of a key, and the benchmark's arguments."""
    rows = {row: ("--keys", settings.keys, *shape) for row, shape in SHAPES.items()} | SIZES
    found: list[tuple[str, int, tuple[object, ...]]] = [(row, bits, rows[row]) for row in rows for bits in WIDTHS]
    settings.out.mkdir(parents=True, exist_ok=True)
    for row, bits, source, read in [
        ("21-mers of reads", 64, real_keys.READS, real_keys.kmers_of_reads),
        ("ends of a mesh's edges", 32, real_keys.GRAPH, real_keys.endpoints_of_edges),
    ]:
        if not source.exists():
            print(f"SKIPPED: {row}, since {source} is missing")
        elif re.search(settings.rows, row):
            path = settings.out / f"{source.name}.keys"
            path.write_bytes(read(source))
            found.append((row, bits, ("--file", path)))
    return [workload for workload in found if re.search(settings.rows, workload[0])]


def by_row(cells: list[Cell]) -> dict[str, list[Cell | None]]:
    rows: dict[str, list[Cell | None]] = {}
    for cell in cells:
        rows.setdefault(cell.row, [None] * len(COLUMNS))[COLUMNS.index((cell.step, cell.bits))] = cell
    return rows


def print_table(cells: list[Cell]) -> None:
    def text(cell: Cell | None) -> str:
        return f"{cell.lead:.2f} ({cell.ours:.0f} : {cell.theirs:.0f} {cell.peer})" if cell else ""

    print("\nOur lead, and in million keys a second our rate and that of the fastest peer:\n")
    print("| Keys |", " | ".join(f"{STEPS[step]}, {bits} bits" for step, bits in COLUMNS), "|")
    print("|---" * (1 + len(COLUMNS)) + "|")
    for row, in_row in by_row(cells).items():
        print(f"| {row} |", " | ".join(map(text, in_row)), "|")


def print_goals(cells: list[Cell]) -> None:
    def show(case: str, figure: float, goal: str, met: bool) -> None:
        print(f"| {case} | {figure:.2f} | {goal} | {'met' if met else '**short**'} |")

    print("\n| Case | Measured | Goal | |\n|---|---|---|---|")
    for step, title in STEPS.items():
        ranked = sorted((cell for cell in cells if cell.step == step), key=lambda cell: cell.lead)
        worst, best = ranked[0], ranked[-1]
        show(f"{title}, the worst cell: {worst.row}, {worst.bits} bits", worst.lead, f"≥ {GOAL}", worst.lead >= GOAL)
        print(f"| {title}, the best cell: {best.row}, {best.bits} bits | {best.lead:.2f} | | |")
    for bits in WIDTHS:
        builds = {cell.row: cell.ours for cell in cells if (cell.step, cell.bits) == ("build", bits)}
        if COPIES.keys() <= builds.keys():
            slowest = min(list(COPIES)[1:], key=lambda row: builds[row])
            ratio = builds["unique"] / builds[slowest]
            case = f"Our build's time at {bits} bits, the worst number of copies against unique keys: {slowest}"
            show(case, ratio, f"≤ {COPIES_GOAL}", ratio <= COPIES_GOAL)


def draw(cells: list[Cell], keys: str, path: Path) -> None:
    rows = by_row(cells)
    halves = {
        f"Shapes of {keys} keys, and real data": {row: rows[row] for row in rows if row not in SIZES},
        "Sizes": {row: rows[row] for row in rows if row in SIZES},
    }
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    figure.suptitle("Measured on 2 threads: the fastest peer's time over ours. Under 1, in red, we lose.", fontsize=11)
    for number, (title, half) in enumerate(item for item in halves.items() if item[1]):
        axes = figure.add_subplot(1, 2, number + 1)
        leads = [[cell.lead if cell else float("nan") for cell in in_row] for in_row in half.values()]
        axes.imshow(leads, cmap="RdBu", norm=LogNorm(1 / 6, 6), aspect="auto")
        for y, in_row in enumerate(half.values()):
            for x, cell in enumerate(in_row):
                axes.text(x, y, f"{cell.lead:.2f}" if cell else "", ha="center", va="center", fontsize=9)
        axes.set_xticks(range(len(COLUMNS)), [f"{STEPS[step].strip('`')}\n{bits} bits" for step, bits in COLUMNS])
        axes.set_yticks(range(len(half)), list(half))
        axes.set_title(title, fontsize=10)
    figure.savefig(path, dpi=80)
    print(f"\nThe picture is {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "")
    parser.add_argument("--keys", default="2^24", help="in the rows that vary the shape (%(default)s)")
    parser.add_argument("--rows", default="", help="only those whose names match this regular expression")
    parser.add_argument("--contenders", default="prefetching,vqsort,boost", help="the peers (%(default)s)")
    settings = parser.parse_args()
    runner = Runner(settings)
    cells = []
    for row, bits, arguments in workloads(settings):
        name = re.sub(r"\W+", "-", f"grid {row} {bits}")
        result = runner.run(name, 1, 2, *arguments, "--key-bits", bits, "--contenders", settings.contenders)
        cells += cells_of(row, result)
    if not cells:
        parser.error(f"no row matches {settings.rows!r}")
    print_table(cells)
    print_goals(cells)
    draw(cells, settings.keys, settings.out / "grid.png")


if __name__ == "__main__":
    main()
