"""Draws the two plots of the manual from the points that the benchmark noted.

Usage: plot.py POINTS.tsv FOLDER
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

Points = dict[str, tuple[float, float]]
OURS, PEERS = "#1f5fa8", "#8a8a8a"


def read(path: Path) -> dict[str, Points]:
    panels: dict[str, Points] = {}
    for line in path.read_text().splitlines():
        panel, name, bits, nanoseconds = line.split("\t")
        panels.setdefault(panel, {})[name] = float(bits), float(nanoseconds)
    return panels


def is_peer(name: str) -> bool:
    return name.startswith(("sbwt", "sdsl", "sux"))


def draw_index(axes: Axes, points: Points) -> None:
    for name, point in points.items():
        axes.scatter(*point, color=PEERS if is_peer(name) else OURS)
        axes.annotate(name, point, xytext=(7, -3), textcoords="offset points")
    axes.set(
        xlim=(0, 1.4 * max(bits for bits, _ in points.values())),
        yscale="log",
        yticks=[1000, 3000, 10000, 30000],
    )
    axes.set(xlabel="bits per k-mer", ylabel="ns per present 31-mer", title="70 Mbp of human chromosome X")
    axes.yaxis.set(major_formatter=StrMethodFormatter("{x:,.0f}"), minor_formatter=NullFormatter())


def draw_encodings(axes: Axes, title: str, points: Points) -> None:
    for name, style in [("entropy H0", "--"), ("entropy H2", ":")]:
        axes.axvline(points.pop(name)[0], color="black", linestyle=style, linewidth=1, label=name)
    for (name, point), marker in zip(points.items(), "osD^v<>PX*p", strict=True):
        axes.scatter(*point, marker=marker, color=PEERS if is_peer(name) else None, label=name)
    axes.set(xscale="log", yscale="log", title=title, xlabel="bits per entry", ylabel="ns per sum")
    least, most = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5) if most < 30 * least else (1,)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())


def main() -> None:
    panels, folder = read(Path(sys.argv[1])), Path(sys.argv[2])
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "wheeler"})
    figure, axes = plt.subplots(figsize=(6.4, 3.8), layout="constrained")
    draw_index(axes, panels.pop("index"))
    figure.savefig(folder / "index.svg", metadata={"Date": None, "Creator": None})

    figure, grid = plt.subplots(2, 3, figsize=(11, 6), layout="constrained", sharey=True)
    for axes, (title, points) in zip(grid.flat, panels.items(), strict=True):
        draw_encodings(axes, title, points)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    figure.savefig(folder / "encodings.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
