"""The figures of a comparison: cactus, scatter, and effort against a swept parameter."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from arcwise_plugins.lab._analysis import Analysis, Sweep
from arcwise_plugins.lab._statistics import quartiles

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
_MOST_OF_A_KIND = 12


class Drawing(NamedTuple):
    name: str
    section: str
    caption: str
    figure: Figure


def draw(analysis: Analysis) -> Iterator[Drawing]:
    for number, sweep in enumerate(islice(analysis.sweeps(), _MOST_OF_A_KIND), 1):
        caption = (
            "Lines are medians and bands span the middle half of the instances. A run that a "
            "limit stopped counts for what it had spent."
        )
        yield Drawing(f"sweep-{number}", "Effort", caption, _sweep(analysis, sweep))
    if any(cell.solved for cells in analysis.cells.values() for cell in cells.values()):
        caption = "How many instances each pipeline solves within a given time apiece."
        yield Drawing("cactus", "Times", caption, _cactus(analysis))
    others = [name for name in analysis.pipelines if name != analysis.experiment.baseline]
    if rivals := [name for name in others if any(analysis.pairs([name], "seconds"))]:
        caption = (
            f"A point is an instance; above the diagonal, {analysis.experiment.baseline} is "
            "faster. A cross was solved by one side only."
        )
        yield Drawing("scatter", "Times", caption, _scatter(analysis, rivals[:_MOST_OF_A_KIND]))


def _look(analysis: Analysis, pipeline: str) -> dict[str, Any]:
    number = analysis.pipelines.index(pipeline)
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def _shortened(name: str, most: int = 56) -> str:
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"


def _legend(figure: Figure, lines: dict[str, Any]) -> None:
    widths, room = [len(_shortened(name)) + 8 for name in lines], int(13 * figure.get_figwidth())
    columns = max(1, len(lines) if sum(widths) <= room else room // max(widths))
    figure.set_figheight(figure.get_figheight() + 0.2 * -(-len(lines) // columns))
    # Names go in afterwards, because Matplotlib hides those that start with an underscore.
    legend = figure.legend(
        lines.values(), ["x"] * len(lines), loc="outside lower center", ncols=columns
    )
    for text, name in zip(legend.get_texts(), lines, strict=True):
        text.set_text(_shortened(name))


def _label_plainly(axis: Axis, crowded: bool = False) -> None:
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


def _cactus(analysis: Analysis) -> Figure:
    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    axes, lines = figure.subplots(), {}
    for name in analysis.pipelines:
        times = sorted(cell.seconds for cell in analysis.column(name) if cell.solved)
        solved, every = range(1, len(times) + 1), max(len(times) // 25, 1)
        [lines[name]] = axes.plot(solved, times, markevery=every, **_look(analysis, name))
    axes.set(xlabel="instances solved", ylabel="seconds", yscale="log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _label_plainly(axes.yaxis)
    _legend(figure, lines)
    return figure


def _scatter(analysis: Analysis, rivals: list[str]) -> Figure:
    columns = 2 if len(rivals) == 4 else min(len(rivals), 3)
    rows = -(-len(rivals) // columns)
    figure = Figure(figsize=(3.3 * columns, 3.2 * rows), layout="constrained")
    for number, name in enumerate(rivals, 1):
        axes, pairs = (
            figure.add_subplot(rows, columns, number),
            [*analysis.pairs([name], "seconds")],
        )
        times = [time for pair in pairs for time in (pair.ours, pair.theirs)]
        span = min(times) / 1.5, max(times) * 1.5
        axes.plot(span, span, color="#888888", linewidth=0.8)
        for both, marker in ((True, "o"), (False, "x")):
            shown = [pair for pair in pairs if (pair.we_solved and pair.they_solved) == both]
            look = {**_look(analysis, name), "marker": marker, "linestyle": ""}
            look |= {"alpha": 0.45, "markersize": 2.5} if len(shown) > 100 else {"alpha": 0.8}
            axes.plot([p.ours for p in shown], [p.theirs for p in shown], **look)
        axes.set(xscale="log", yscale="log", xlim=span, ylim=span, aspect="equal")
        axes.set_xlabel(f"{_shortened(analysis.experiment.baseline, 40)} (s)")
        axes.set_ylabel(f"{_shortened(name, 40)} (s)")
        _label_plainly(axes.xaxis, crowded=True)
        _label_plainly(axes.yaxis, crowded=True)
        axes.tick_params(labelsize=7)
    return figure


def _sweep(analysis: Analysis, sweep: Sweep) -> Figure:
    efforts, shares = analysis.efforts or ["seconds"], _shares(analysis, sweep)
    heights = [2.6] * len(efforts) + [1.1] * bool(shares)
    figure = Figure(figsize=(7.5, sum(heights) + 0.7), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    lines: dict[str, Any] = {}
    for axes, effort in zip(panels, efforts, strict=False):
        lines |= _effort(axes, analysis, sweep, effort)
    if shares:
        panels[-1].plot(list(shares), list(shares.values()), color="#333333", marker=".")
        panels[-1].set(ylabel="% solvable", ylim=(-6, 106), yticks=(0, 50, 100))
    for (x, share), (next_x, next_share) in pairwise(shares.items()):
        if (share >= 50) != (next_share >= 50):
            crossing = x + (next_x - x) * (share - 50) / (share - next_share)
            for axes in panels:
                line = axes.axvline(crossing, color="#888888", linestyle="--", linewidth=1)
            lines[f"half solvable, at {crossing:.3g}"] = line
            break
    panels[0].set_title(_shortened(sweep.title, 90))
    panels[-1].set_xlabel(sweep.parameter)
    if all(type(x) is int for x in sweep.points):
        panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.align_ylabels()
    _legend(figure, lines)
    return figure


def _effort(axes: Axes, analysis: Analysis, sweep: Sweep, effort: str) -> dict[str, Any]:
    lines, floor = {}, 0 if effort == "seconds" else 1  # 0 has no place on a logarithmic axis
    for name in analysis.pipelines:
        spread = {}
        for x, members in sweep.points.items():
            cells = [analysis.cells[one][name] for one in members if name in analysis.cells[one]]
            if values := [v for cell in cells if (v := cell.measure(effort)) is not None]:
                spread[x] = quartiles([max(value, floor) for value in values])
        if spread:
            low, middle, high = zip(*spread.values(), strict=True)
            look = _look(analysis, name)
            axes.fill_between(list(spread), low, high, color=look["color"], alpha=0.14, linewidth=0)
            [lines[name]] = axes.plot(list(spread), middle, **look)
    axes.set(ylabel=effort.replace("_", " "), yscale="log")
    _label_plainly(axes.yaxis)
    return lines


def _shares(analysis: Analysis, sweep: Sweep) -> dict[float, float]:
    """The percentage of solvable instances at each point, among those that some run settled."""
    shares = {}
    for x, members in sweep.points.items():
        known = [verdict for one in members if (verdict := analysis.satisfiable(one)) is not None]
        if known:
            shares[x] = 100 * sum(known) / len(known)
    filters = any(row.goal == "propagate" for row in analysis.rows)  # these find no solution
    return {} if filters else shares
