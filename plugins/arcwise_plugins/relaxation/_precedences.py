# cython: binding=True, annotation_typing=False
"""Precedences read off a relaxation's rows, however the model happened to state them."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from arcwise_plugins.relaxation.forms import Form

_MOST_INTEGERS = 4
_MOST_ROUNDS = 4


class Precedences:
    """Of the rows, it keeps those on a few general integers, and short ones on truth values."""

    def __init__(self, model: Any, objective: int) -> None:
        self.columns, self.stats = model._columns, model._network.stats
        self.rows_on: dict[int, list[Form]] = {}
        self.definitions: dict[int, Form] = {}
        """The integers that equal a form over truth values."""
        for form, is_equation in model._rows:
            integers = self.integers(form)
            self.stats.spend(10 * len(form.terms))
            if is_equation and len(integers) == 1 and abs(a := form.terms[integers[0]]) == 1:
                self.definitions[integers[0]] = Form({integers[0]: 1}) - form * a
            if 0 < len(integers) <= _MOST_INTEGERS or len(form.terms) <= 3:
                for row in (form, -form) if is_equation else (form,):
                    for column in row.terms:
                        self.rows_on.setdefault(column, []).append(row)
        self.objective, self.tails = objective, self._tails(objective)

    def integers(self, form: Form) -> list[int]:
        return [j for j in form.terms if self.columns.highs[j] - self.columns.lows[j] > 1]

    def lead(self, end: Form) -> int | None:
        """How far, at the least, a minimised objective lies after this form; None if unknown."""
        leads = [
            self.tails[later] - self._most(end - row - Form({later: 1}))
            for column in self.integers(end)
            for row, later in self._steps(column)
            if later in self.tails
        ]
        return max(leads, default=None)

    def _steps(self, column: int) -> Iterator[tuple[Form, int]]:
        """The rows that keep some other integer above this one, each with that integer."""
        for row in self.rows_on.get(column, ()):
            self.stats.spend(10 * len(row.terms))
            if row.terms[column] == 1:
                yield from ((row, j) for j in self.integers(row) if row.terms[j] == -1)

    def _tails(self, objective: int) -> dict[int, int]:
        tails, waiting = {objective: 0}, deque([objective])
        while waiting:
            later = waiting.popleft()
            for row in self.rows_on.get(later, ()):
                self.stats.spend(10 * len(row.terms))
                for j in self.integers(row) if row.terms[later] == -1 else ():
                    if row.terms[j] == 1 and j not in tails:
                        tail = tails[later] - self._most(Form({j: 1, later: -1}) - row)
                        if tail >= 0:
                            tails[j] = tail
                            waiting.append(j)
        return tails

    def _most(self, form: Form) -> int:
        expanded = form + 0
        for column, a in form.terms.items():
            if column in self.definitions:
                expanded.absorb(self.definitions[column] - Form({column: 1}), a)
        return int(min(self.columns.span(form)[1], self.columns.span(expanded)[1]))

    def supposing(self, fixed: dict[int, int]) -> tuple[dict[tuple[int, int], int], dict[int, int]]:
        """What fixing some columns adds: gaps by (earlier, later) integer, and lower bounds."""
        lows, highs = {**fixed}, {**fixed}
        rows: dict[int, Form] = {}
        fresh = list(fixed)
        for _ in range(_MOST_ROUNDS):
            due = {id(row): row for j in fresh for row in self.rows_on.get(j, ())}
            rows |= due
            fresh = [j for row in due.values() for j in self._narrow(row, lows, highs)]
        gaps: dict[tuple[int, int], int] = {}
        for row in rows.values():
            pair = [j for j in self.integers(row) if j not in lows or lows[j] != highs.get(j)]
            pair.sort(key=row.terms.__getitem__, reverse=True)
            if [row.terms[j] for j in pair] == [1, -1]:
                gap = self._least(row - Form({pair[0]: 1, pair[1]: -1}), lows, highs)
                gaps[pair[0], pair[1]] = max(gap, gaps.get((pair[0], pair[1]), gap))
        return gaps, lows

    def _least(self, form: Form, lows: dict[int, int], highs: dict[int, int]) -> int:
        least = form.constant
        for j, a in form.terms.items():
            least += a * (
                lows.get(j, self.columns.lows[j]) if a > 0 else highs.get(j, self.columns.highs[j])
            )
        return least

    def _narrow(self, row: Form, lows: dict[int, int], highs: dict[int, int]) -> list[int]:
        """Returns the columns that it fixes."""
        self.stats.spend(30 + 8 * len(row.terms))
        slack, newly_fixed = max(-self._least(row, lows, highs), 0), []
        for j, a in row.terms.items():
            low, high = lows.get(j, self.columns.lows[j]), highs.get(j, self.columns.highs[j])
            if (room := slack // abs(a)) < high - low:
                lows[j], highs[j] = (low, low + room) if a > 0 else (high - room, high)
                newly_fixed += [] if room else [j]
        return newly_fixed
