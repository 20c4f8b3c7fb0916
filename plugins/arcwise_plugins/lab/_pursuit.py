"""Takes a run to its goal, and notes how an optimisation got there."""

from time import monotonic, process_time
from typing import Any

from arcwise import Run
from arcwise_plugins.lab import _process

_MOST_POINTS = 400


def pursue(run: Run, goal: str) -> dict[str, Any]:
    """The fields of a row. The run has only just been made."""
    started, objective = process_time(), run.problem.objective
    fields: dict[str, Any] = {}
    if goal == "propagate":
        filtering = run.propagate()
        stats, stopped = filtering.stats, filtering.stopped
        fields = _process.filtered(filtering.consistent)
    else:
        if goal == "count":
            result = run.count()
        elif objective:
            fields["sense"] = "minimize" if objective.minimize else "maximize"
            fields["progress"] = _optimise(run)
            result = run.result()
        else:
            result = run.solve()
        stats, stopped = result.stats, result.stopped
        fields |= {"status": result.status, "complete": result.complete, "count": result.count}
        fields |= {"objective": result.objective, "bound": result.bound}
    fields |= {"seconds": stats["seconds"], "cpu_seconds": process_time() - started}
    counters = {name: n for name, n in stats.items() if not name.endswith("seconds")}
    return fields | {"counters": counters, "message": stopped or ""}


def _optimise(run: Run) -> list[list[Any]]:
    """Seconds, objective and bound, at each solution and whenever the bound is seen to move."""
    points: list[list[Any]] = []
    started = monotonic() - run.result().stats["seconds"]

    def note() -> None:
        result = run.result()
        if not points or points[-1][1:] != [result.objective, result.bound]:
            points.append([round(monotonic() - started, 6), result.objective, result.bound])
        if len(points) > _MOST_POINTS:
            del points[1:-1:2]

    run.context.stats.on_progress = note
    for _ in run.solutions(keep=False):
        note()
    note()
    return points
