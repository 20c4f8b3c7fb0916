"""The figures of a comparison: cactus, scatter, effort along a sweep, and progress over time."""

from collections.abc import Iterator
from itertools import islice, pairwise
from math import nan
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arcwise_plugins.lab import _style
from arcwise_plugins.lab._analysis import Analysis, Sweep, floor_of
from arcwise_plugins.lab._row import Row
from arcwise_plugins.lab._statistics import quartiles
from arcwise_plugins.lab._style import add_legend, label_plainly, shortened
from arcwise_plugins.lab._tables import MOST_OF_A_KIND, marked, short_name


class Drawing(NamedTuple):
    name: str
    section: str
    caption: str
    figure: Figure


def draw(analysis: Analysis) -> Iterator[Drawing]:
    for number, sweep in enumerate(islice(analysis.sweeps(), MOST_OF_A_KIND), 1):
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
        yield Drawing("scatter", "Times", caption, _scatter(analysis, rivals[:MOST_OF_A_KIND]))
    if optimised := [one for one in analysis.cells if _histories(analysis, one)]:
        caption = (
            "The best objective so far, with markers at solutions, and the bound, which is "
            "the faint line. They meet at a proof. Each is a pipeline's first run."
        )
        yield Drawing(
            "progress", "Optimising", caption, _progress(analysis, optimised[:MOST_OF_A_KIND])
        )


def _cactus(analysis: Analysis) -> Figure:
    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    axes, lines = figure.subplots(), {}
    for name in analysis.pipelines:
        times = sorted(cell.seconds for cell in analysis.column(name) if cell.solved)
        solved, every = range(1, len(times) + 1), max(len(times) // 25, 1)
        [lines[name]] = axes.plot(solved, times, markevery=every, **_style.look(analysis, name))
    axes.set(xlabel="instances solved", ylabel="seconds", yscale="log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    label_plainly(axes.yaxis)
    add_legend(figure, lines)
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
            look = {
                **_style.look(analysis, name),
                "marker": marker,
                "linestyle": "",
                "markersize": 5,
            }
            look |= {"alpha": 0.45, "markersize": 2.5} if len(shown) > 100 else {"alpha": 0.8}
            axes.plot([p.ours for p in shown], [p.theirs for p in shown], **look)
        axes.set(xscale="log", yscale="log", xlim=span, ylim=span, aspect="equal")
        axes.set_xlabel(f"{shortened(analysis.experiment.baseline, 40)} (s)")
        axes.set_ylabel(f"{shortened(name, 40)} (s)")
        label_plainly(axes.xaxis, crowded=True)
        label_plainly(axes.yaxis, crowded=True)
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
    panels[0].set_title(shortened(sweep.title, 90))
    panels[-1].set_xlabel(sweep.parameter)
    if all(type(x) is int for x in sweep.points):
        panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.align_ylabels()
    add_legend(figure, lines)
    return figure


def _effort(axes: Axes, analysis: Analysis, sweep: Sweep, effort: str) -> dict[str, Any]:
    lines, floor = {}, floor_of(effort)
    alike: dict[tuple[Any, ...], list[str]] = {}
    for name in analysis.pipelines:
        spread = {}
        for x, members in sweep.points.items():
            cells = [analysis.cells[one][name] for one in members if name in analysis.cells[one]]
            if values := [v for cell in cells if (v := cell.measure(effort)) is not None]:
                spread[x] = quartiles([max(value, floor) for value in values])
        if spread:
            low, middle, high = zip(*spread.values(), strict=True)
            look = _style.look(analysis, name)
            axes.fill_between(list(spread), low, high, color=look["color"], alpha=0.14, linewidth=0)
            [lines[name]] = axes.plot(list(spread), middle, **look)
            alike.setdefault((*spread, *middle), []).append(shortened(name, 24))
    if equal := [" = ".join(names) for names in alike.values() if len(names) > 1]:
        axes.text(
            0.01, 0.98, shortened("; ".join(equal), 90), transform=axes.transAxes, va="top", size=8
        )
    axes.set(ylabel=marked(analysis, effort).replace("_", " "), yscale="log")
    label_plainly(axes.yaxis)
    return lines


def _histories(analysis: Analysis, instance: str) -> dict[str, Row]:
    firsts = {name: cell.rows[0] for name, cell in analysis.cells[instance].items()}
    return {name: row for name, row in firsts.items() if row.progress and row.objective is not None}


def _progress(analysis: Analysis, instances: list[str]) -> Figure:
    columns = min(len(instances), 3)
    rows = -(-len(instances) // columns)
    figure, lines = Figure(figsize=(max(3.3 * columns, 6), 2.8 * rows), layout="constrained"), {}
    for number, instance in enumerate(instances, 1):
        axes = figure.add_subplot(rows, columns, number)
        for name, row in _histories(analysis, instance).items():
            points = [*row.progress, (row.seconds, row.objective, row.bound)]
            times, values, bounds = (
                [nan if v is None else float(v) for v in c] for c in zip(*points, strict=True)
            )
            found = [i for i, value in enumerate(values) if i == 0 or value != values[i - 1]]
            look = _style.look(analysis, name)
            [lines[name]] = axes.step(
                times, values, where="post", markevery=found[:: 1 + len(found) // 20], **look
            )
            look |= {"marker": "", "alpha": 0.4}
            axes.step(times, bounds, where="post", **look)
        axes.set(xlabel="seconds", ylabel="objective", xscale="log")
        axes.set_title(shortened(short_name(instance), 40))
        label_plainly(axes.xaxis, crowded=True)
    add_legend(figure, lines)
    return figure


def _shares(analysis: Analysis, sweep: Sweep) -> dict[float, float]:
    """The percentage of solvable instances at each point, among those that some run settled."""
    shares = {}
    for x, members in sweep.points.items():
        known = [verdict for one in members if (verdict := analysis.satisfiable(one)) is not None]
        if known:
            shares[x] = 100 * sum(known) / len(known)
    filters = any(row.goal == "propagate" for row in analysis.rows)  # these find no solution
    return {} if filters else shares
