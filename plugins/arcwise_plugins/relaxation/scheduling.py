"""The linearisers of resources: the work of some tasks must fit between their ends.

Where the objective follows the tasks, as a makespan does, it takes the place of their deadline.
"""

from functools import partial
from typing import Any

from arcwise_plugins.relaxation._envelopes import apply
from arcwise_plugins.relaxation._precedences import Precedences
from arcwise_plugins.relaxation.forms import Form, total
from arcwise_plugins.relaxation.model import LinearModel

_MOST_WINDOWS = 20


def no_overlap(constraint: Any, model: LinearModel) -> None:
    _resource(model, constraint.starts, constraint.lengths, [1] * len(constraint.starts), 1)


def cumulative(constraint: Any, model: LinearModel) -> None:
    _resource(model, constraint.starts, constraint.lengths, constraint.heights, constraint.capacity)


def _resource(model: LinearModel, starts: Any, lengths: Any, heights: Any, capacity: Any) -> None:
    tasks = []
    for task in zip(starts, lengths, heights, strict=True):
        start, length, height = map(model.form, task)
        if min(model.span(length)[0], model.span(height)[0]) < 0:
            return
        tasks.append((model.span(start)[0], start + length, apply(model, "mul", [length, height])))
    if tasks:
        horizon = max(model.span(end)[1] for _, end, _ in tasks) - min(task[0] for task in tasks)
        model.at_most(total(work for _, _, work in tasks) - model.form(capacity) * horizon)
        most = model.span(model.form(capacity))[1]
        model._afterwards.append(partial(_before_the_objective, model, tasks, max(most, 0)))


def _before_the_objective(
    model: LinearModel, tasks: list[tuple[int, Form, Form]], capacity: int, known: Precedences
) -> None:
    leads = [(earliest, known.lead(end), work) for earliest, end, work in tasks]
    led = [(earliest, lead, work) for earliest, lead, work in leads if lead is not None]
    openings, tails = sorted({task[0] for task in led}), sorted({task[1] for task in led})
    windows = [(each, tails[0]) for each in openings[:_MOST_WINDOWS]]
    windows += [(openings[0], each) for each in tails[1:_MOST_WINDOWS]]
    for opening, tail in windows:
        inside = [work for earliest, lead, work in led if earliest >= opening and lead >= tail]
        model.at_most(total(inside) - Form({known.objective: 1}, -opening - tail) * capacity)
