"""Draws each of the manual's two plots for which the benchmark has noted points.

Usage: plot.py POINTS.tsv FOLDER
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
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
    return name.startswith(("sbwt", "sdsl", "sux", "SSHash"))


def draw_index(axes: Axes, title: str, points: Points) -> None:
    for name, point in points.items():
        index, _, mode = name.partition(", ")
        colour = PEERS if is_peer(name) else OURS
        is_batch = not (mode or is_peer(name))
        axes.scatter(*point, edgecolor=colour, facecolor=colour if is_batch else "white")
        offset, side = (-6, "right") if index == "AUTO" else (6, "left")
        axes.annotate(index, point, xytext=(offset, 0), textcoords="offset points", ha=side, va="center")
    axes.set(xlim=(0, 16), ylim=(30, 10000), yscale="log", xlabel="bits per canonical k-mer", title=title)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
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


def plot_indexes(panels: dict[str, Points]) -> Figure:
    figure, pair = plt.subplots(1, 2, figsize=(8.4, 3.6), layout="constrained", sharey=True)
    draw_index(pair[0], "70 Mbp of human chromosome X", panels["index chrx"])
    draw_index(pair[1], "E. coli", panels["index ecoli"])
    pair[0].set_ylabel("ns per present 31-mer")
    for mode, fill in [("one at a time", "white"), ("in a batch", OURS)]:
        pair[1].scatter([], [], edgecolor=OURS, facecolor=fill, label=mode)
    pair[1].legend(loc="upper left")
    return figure


def plot_encodings(panels: dict[str, Points]) -> Figure:
    figure, grid = plt.subplots(2, 3, figsize=(11, 6), layout="constrained", sharey=True)
    for axes, (title, points) in zip(grid.flat, panels.items(), strict=True):
        draw_encodings(axes, title, points)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    return figure


def main() -> None:
    panels, folder = read(Path(sys.argv[1])), Path(sys.argv[2])
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "wheeler"})
    indexes = {name: points for name, points in panels.items() if name.startswith("index ")}
    encodings = {name: points for name, points in panels.items() if name not in indexes}
    for name, plot, noted in [("index", plot_indexes, indexes), ("encodings", plot_encodings, encodings)]:
        if noted:
            figure = plot(noted)
            figure.savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
