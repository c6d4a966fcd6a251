"""Draws the query times on one data set: a row for each shape, a mark for each contender."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .contenders import PEERS, RANGE3D
from .reads import TIME
from .results import Sheet

# Colours that stay distinct under colour blindness, and a shape for each as well.
STYLES = [("#d55e00", "o"), ("#0072b2", "s"), ("#009e73", "^"), ("#56b4e9", "v"),
          ("#cc79a7", "D"), ("#555555", "x"), ("#999999", "+")]


def _duration(micros: float, _position: int) -> str:
    for unit, size in ("s", 1e6), ("ms", 1e3):
        if micros >= size:
            return f"{micros / size:g} {unit}"
    return f"{micros:g} µs"


def draw(sheet: Sheet, path: Path) -> None:
    lines = list(sheet.figures[TIME])
    figure = Figure(figsize=(8.5, 1.6 + 0.32 * len(lines)), layout="constrained")
    axes = figure.subplots()
    for contender, (colour, marker) in zip([RANGE3D, *PEERS], STYLES):
        marks = [(micros, row) for row, line in enumerate(lines)
                 if (micros := sheet.number(TIME, line, contender.label))]
        if marks:
            ours = contender == RANGE3D
            axes.scatter(*zip(*marks), label=contender.label, color=colour, marker=marker,
                         s=90 if ours else 36, zorder=2 if ours else 3)
    axes.set_title(f"Time for a query: {sheet.title}", loc="left", fontweight="bold")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(_duration)
    axes.set_xlabel("warm cache, logarithmic scale; further left is faster")
    axes.set_yticks(range(len(lines)), lines)
    axes.invert_yaxis()
    axes.tick_params(axis="y", length=0)
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    # The same figures give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "range3d"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
