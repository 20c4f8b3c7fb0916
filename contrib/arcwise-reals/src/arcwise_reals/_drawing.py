"""Draws a paving along two variables."""

from collections.abc import Sequence
from math import inf
from os import PathLike
from typing import Any

from arcwise import Domain, InputError
from arcwise_reals._interval import Interval

_STYLES = {  # in the order drawn, with colours that readers who are colour-blind can tell apart
    "unknown": ("may hold a solution", "#E69F00"),
    "all": ("only solutions", "#56B4E9"),
    "some": ("a solution or more", "#009E73"),
    "one": ("exactly one solution", "#000000"),
}


def draw(boxes: Sequence[Any], x: Any, y: Any, file: str | PathLike[str] | None) -> Any:
    try:
        from matplotlib.collections import PolyCollection
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("drawing needs Matplotlib: pip install matplotlib") from None
    figure = Figure(figsize=(6, 6), layout="constrained")
    axes = figure.add_subplot()
    for holds, (label, colour) in _STYLES.items():
        sides = [(_side(box, x), _side(box, y)) for box in boxes if box.holds == holds]
        if sides and holds == "one":  # too small to see as rectangles
            points = [a.middle for a, _ in sides], [b.middle for _, b in sides]
            axes.scatter(*points, color=colour, label=label, zorder=3)
        elif sides:
            corners = [
                [(a.low, b.low), (a.high, b.low), (a.high, b.high), (a.low, b.high)]
                for a, b in sides
            ]
            edge = "#1B4F72" if holds == "all" else colour
            axes.add_collection(
                PolyCollection(
                    corners, facecolor=colour, edgecolor=edge, linewidth=0.4, label=label
                )
            )
    axes.autoscale()
    axes.set_xlabel(str(x), parse_math=False)
    axes.set_ylabel(str(y), parse_math=False)
    if boxes:
        figure.legend(loc="outside upper center", ncols=3, frameon=False)
    if file is not None:
        figure.savefig(file)
    return figure


def _side(box: Any, variable: Any) -> Interval:
    if variable not in box:
        raise InputError(f"the paving has no variable {variable!r}")
    value = box[variable]
    value = Interval(*value.bounds) if isinstance(value, Domain) and value.numeric else value
    side = value if isinstance(value, Interval) else Interval(value)
    if side.width == inf:
        raise InputError(f"a box is unbounded in {variable}, and cannot be drawn: give it bounds")
    return side
