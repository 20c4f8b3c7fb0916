"""From rows to what the tables and figures show. An instance's runs count once, by their median."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf
from statistics import fmean, median
from typing import Any, NamedTuple

from arcwise_plugins.lab._experiment import Experiment
from arcwise_plugins.lab._row import FAILURES, Row, printable
from arcwise_plugins.lab._verdicts import disagreement

_SHORTEST = 1e-6


def floor_of(effort: str) -> float:
    """What stands for 0 in a ratio, and on a logarithmic axis."""
    return _SHORTEST if effort.endswith("seconds") else 1


class Cell:
    """The runs of one pipeline on one instance. It is solved if most of them are."""

    def __init__(self, rows: list[Row], time_limit: float) -> None:
        self.rows, self.time_limit = rows, time_limit
        self.solved = 2 * sum(row.solved for row in rows) > len(rows)
        alike = Counter(row.status for row in rows if row.solved == self.solved)
        self.status = alike.most_common(1)[0][0]
        self.seconds = min(median(self._times(inf)), time_limit)
        """With the time limit in place of what an unsolved one would have needed."""

    @property
    def par2(self) -> float:
        return fmean(self._times(2 * self.time_limit))

    def measure(self, name: str) -> float | None:
        if name == "seconds":
            return None if self.status == "unsupported" else self.seconds
        values = [value for row in self.rows if (value := row.measure(name)) is not None]
        return median(values) if values else None

    def _times(self, unsolved: float) -> list[float]:
        return [max(row.seconds or 0, _SHORTEST) if row.solved else unsolved for row in self.rows]


class Pair(NamedTuple):
    """The baseline and a rival on one instance."""

    instance: str
    ours: float
    theirs: float
    we_solved: bool
    they_solved: bool

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


class Sweep(NamedTuple):
    title: str
    parameter: str
    points: dict[float, list[str]]
    """The instances at each value, in increasing order."""


class Analysis:
    def __init__(self, experiment: Experiment, rows: list[Row]) -> None:
        self.experiment, self.settings, self.rows = experiment, experiment.settings, rows
        self.pipelines = [entrant.name for entrant in experiment.entrants]
        self.entrants = {entrant.name: entrant for entrant in experiment.entrants}
        self.by_pipeline: dict[str, list[Row]] = {name: [] for name in self.pipelines}
        grouped: dict[str, dict[str, list[Row]]] = {}
        for row in rows:
            self.by_pipeline[row.pipeline].append(row)
            grouped.setdefault(row.instance, {}).setdefault(row.pipeline, []).append(row)
        limit = self.settings.time_limit
        self.cells = {
            instance: {pipeline: Cell(runs, limit) for pipeline, runs in by_pipeline.items()}
            for instance, by_pipeline in grouped.items()
        }
        self.disputed = {
            instance: cause
            for instance in self.cells
            if (cause := disagreement(self.runs(instance)))
        }
        self.counters = list(dict.fromkeys(name for row in rows for name in row.counters))
        self.efforts = [e for e in self.settings.effort if any(row.measure(e) for row in rows)]

    @cached_property
    def totals(self) -> dict[str, dict[str, int]]:
        """The sum of each counter that a pipeline reports, if it finished any run."""
        return {
            pipeline: {
                name: sum(values)
                for name in self.counters
                if (values := [row.counters[name] for row in rows if name in row.counters])
            }
            for pipeline, rows in self.by_pipeline.items()
            if any(row.status not in (*FAILURES, "unsupported") for row in rows)
        }

    @cached_property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """Each parameter that is swept, with its value for the instances that have it."""
        found: dict[str, dict[str, Any]] = {}
        for instance in self.experiment.instances:
            for name, value in instance.swept.items():
                found.setdefault(printable(name), {})[instance.name] = value
        return found

    @property
    def disagreements(self) -> list[str]:
        return [f"{instance}: {cause}" for instance, cause in self.disputed.items()]

    def runs(self, instance: str) -> list[Row]:
        return [row for cell in self.cells[instance].values() for row in cell.rows]

    def versions(self, pipeline: str) -> list[str]:
        """All that its runs were made with."""
        texts = dict.fromkeys(row.versions for row in self.by_pipeline[pipeline])
        return list(dict.fromkeys(v for text in texts if text for v in json.loads(text).values()))

    def column(self, pipeline: str) -> list[Cell]:
        return [cells[pipeline] for cells in self.cells.values() if pipeline in cells]

    def pairs(self, rivals: Sequence[str], effort: str) -> Iterator[Pair]:
        """The baseline against the best of `rivals`, wherever the two can be compared.

        Times can be if either side solved the instance; a counter only if both did.
        """
        timed = effort == "seconds"
        for instance, cells in self.cells.items():
            measured = {
                name: (max(value, floor_of(effort)), cell.solved)
                for name, cell in cells.items()
                if (timed or cell.solved) and (value := cell.measure(effort)) is not None
            }
            ours = measured.get(self.experiment.baseline)
            theirs = min((measured[name] for name in rivals if name in measured), default=None)
            if ours and theirs and (ours[1] or theirs[1]):
                yield Pair(instance, ours[0], theirs[0], ours[1], theirs[1])

    def satisfiable(self, instance: str) -> bool | None:
        """None if no run found out, or if they disagree."""
        statuses = {row.status for row in self.runs(instance)}
        found, refuted = bool(statuses & {"satisfiable", "optimal"}), "unsatisfiable" in statuses
        return found if found != refuted else None

    def sweeps(self) -> Iterator[Sweep]:
        """In each family, the number with most values, at each setting of the other parameters."""
        families: dict[tuple[Any, ...], list[Any]] = {}
        for one in self.experiment.instances:
            if one.swept and one.name in self.cells:
                families.setdefault((one.family, *one.swept), []).append(one)
        for (family, *parameters), members in families.items():
            spread = {
                name: len({one.swept[name] for one in members})
                for name in parameters
                if all(type(one.swept[name]) in (int, float) for one in members)
            }
            if max(spread.values(), default=0) < 2:
                continue
            along = max(spread, key=spread.__getitem__)
            curves: dict[str, dict[float, list[str]]] = {}
            for one in sorted(members, key=lambda one: one.swept[along]):
                rest = [f"{name}={value}" for name, value in one.swept.items() if name != along]
                points = curves.setdefault(", ".join([family, *rest]), {})
                points.setdefault(one.swept[along], []).append(one.name)
            yield from (Sweep(title, along, points) for title, points in curves.items())
