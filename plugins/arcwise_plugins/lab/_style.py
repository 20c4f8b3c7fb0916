"""What all the figures share: type, colours, legends and axes."""

from typing import Any

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from arcwise_plugins.lab._analysis import Analysis

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a dollar in a name is a dollar
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "arcwise",
    "pdf.fonttype": 42,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e6e8eb",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "lines.markersize": 4,
    "lines.linewidth": 1.5,
}
# Okabe and Ito's colours, which colour-blind readers can tell apart; markers do it in print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MARKERS = "os^Dv<>PX"
_DASHES = ("solid", (0, (4, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)))


def look(analysis: Analysis, pipeline: str) -> dict[str, Any]:
    """Later curves are thinner and broken, with smaller hollow markers, and so hide no other."""
    number, count = analysis.pipelines.index(pipeline), len(analysis.pipelines)
    lateness = number / max(count - 1, 1)
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "linewidth": 2.2 - 1.0 * lateness,
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 8.5 - 5 * lateness,
        "markerfacecolor": "none",
    }


def shortened(name: str, most: int = 56) -> str:
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"


def add_legend(figure: Figure, lines: dict[str, Any]) -> None:
    widths, room = [len(shortened(name)) + 8 for name in lines], int(13 * figure.get_figwidth())
    columns = max(1, len(lines) if sum(widths) <= room else room // max(widths))
    figure.set_figheight(figure.get_figheight() + 0.2 * -(-len(lines) // columns))
    # Names go in afterwards, because Matplotlib hides those that start with an underscore.
    legend = figure.legend(
        lines.values(), ["x"] * len(lines), loc="outside lower center", ncols=columns
    )
    for text, name in zip(legend.get_texts(), lines, strict=True):
        text.set_text(shortened(name))


def label_plainly(axis: Axis, crowded: bool = False) -> None:
    """For a logarithmic axis, whose own labels are formulas."""
    low, high = axis.get_view_interval()
    some = (1, 3) if crowded else (1, 2, 5)
    steps = (1,) if high > 300 * low else some if high > 8 * low else (1, 2, 3, 5)
    axis.set_major_locator(LogLocator(subs=steps) if high > 3 * low else MaxNLocator(3))
    axis.set_major_formatter(
        FuncFormatter(lambda v, _: f"{v:,.0f}" if 1e3 <= v < 1e7 else f"{v:g}")
    )
    axis.set_minor_locator(LogLocator(subs=(1,)))
    axis.set_minor_formatter(NullFormatter())
