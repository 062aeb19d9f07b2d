"""Draws the sweep's figures. A hollow marker or a hatched bar is an oversubscribed run."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from runner import Result, rate

Points = list[tuple[int, Result]]
STEPS = {"build": "Build", "query": "count", "intersect": "The paper's query"}


def is_crowded(result: Result) -> bool:
    return bool(result["environment"]["oversubscribed"])


def draw_curve(axes: Axes, label: str, points: Points, step: str, contender: str = "hashgraph") -> None:
    (line,) = axes.plot([x for x, _ in points], [rate(r, step, contender) for _, r in points], "o-", label=label)
    for x, result in points:
        if is_crowded(result):
            axes.plot(x, rate(result, step, contender), "o", color=line.get_color(), markerfacecolor="white")


def new_figure(title: str, points: Points, panels: int) -> tuple[Figure, list[Axes]]:
    environment = points[0][1]["environment"]
    note = "; hollow or hatched: oversubscribed" if any(is_crowded(result) for _, result in points) else ""
    figure = Figure(figsize=(max(3.7 * panels, 7), 3.6), layout="constrained")
    figure.suptitle(f"{title}\nMeasured; each rank: {environment['devices'][0]['device']}{note}", fontsize=10)
    return figure, [figure.add_subplot(1, panels, i + 1) for i in range(panels)]


def label_axes(axes: Axes, step: str, x_label: str) -> None:
    axes.set(title=STEPS[step], xlabel=x_label, ylabel="million keys a second")
    axes.grid(alpha=0.3)


def rates_figure(title: str, x_label: str, curves: dict[str, Points]) -> Figure:
    first = next(iter(curves.values()))
    figure, panels = new_figure(title, first, len(STEPS))
    for axes, step in zip(panels, STEPS):
        for label, points in curves.items():
            draw_curve(axes, label, points, step)
        axes.set_xscale("log", base=2)
        axes.set_xticks([x for x, _ in first], [str(x) for x, _ in first])
        axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
        label_axes(axes, step, x_label)
    panels[0].legend()
    return figure


def phases_figure(points: Points) -> Figure:
    figure, (axes,) = new_figure("The four phases of a build, weak scaling", points, 1)
    bottoms = [0.0] * len(points)
    for phase in points[0][1]["phase_seconds"]:
        shares = [100 * r["phase_seconds"][phase] / sum(r["phase_seconds"].values()) for _, r in points]
        bars = axes.bar([str(x) for x, _ in points], shares, bottom=bottoms, label=phase)
        for bar, (_, result) in zip(bars, points):
            bar.set_hatch("//" if is_crowded(result) else "")
        bottoms = [bottom + share for bottom, share in zip(bottoms, shares)]
    axes.set(xlabel="ranks", ylabel="% of the time", ylim=(0, 100))
    figure.legend(loc="outside right center")
    return figure


def sizes_figure(points: Points) -> Figure:
    figure, panels = new_figure("Random keys on one rank, beside the peers", points, 2)
    for axes, step in zip(panels, STEPS):
        for contender in points[0][1]["contenders"]:
            draw_curve(axes, contender, points, step, contender)
        axes.set_xscale("log", base=2)
        axes.set_yscale("log")
        label_axes(axes, step, "keys")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    figure.set_figwidth(10)
    return figure


def draw_all(experiments: dict[str, dict[str, Points]], folder: Path) -> list[Path]:
    weak, strong, duplicates = (experiments[name] for name in ("weak", "strong", "duplicates"))
    ranks = duplicates["repeated keys"][0][1]["environment"]["ranks"]
    size = strong["random"][0][1]["keys"]
    figures = {
        "weak": rates_figure(f"Weak scaling, {size:,} keys a rank", "ranks", weak),
        "strong": rates_figure(f"Strong scaling, {size:,} keys in all", "ranks", strong),
        "duplicates": rates_figure(f"Duplicates, {ranks} ranks", "keys a bucket, or copies a key", duplicates),
        "phases": phases_figure(weak["random"]),
        "sizes": sizes_figure(experiments["sizes"]["one rank"]),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=80)
    return [folder / f"{name}.png" for name in figures]
