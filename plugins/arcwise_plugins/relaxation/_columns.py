# cython: binding=True, annotation_typing=False
"""The columns of a relaxation: variables, literals as 0 or 1, and unknowns of its own.

A literal needs no variable in the network, since a learner can decide it and cite it as it is.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from arcwise.plugin import ABOVE, EQUAL
from arcwise_plugins.relaxation.forms import Form, total

VALUE = -1
"""In place of an operator: the column is the variable's value."""
NOBODY = -1
"""In place of a variable: the column is the relaxation's own."""


class Columns:
    """All take integers only. Their bounds are those of the root, where they are made."""

    def __init__(self, network: Any) -> None:
        self.network = network
        self.meanings: list[tuple[int, int, int]] = []
        self.lows: list[int] = []
        self.highs: list[int] = []
        self.aliases: dict[int, Form] = {}
        """The truth values that stand for a literal, and so need no column."""
        self.values: dict[int, int] = {}
        self.equalities: dict[int, dict[int, int]] = {}
        self.thresholds: dict[int, dict[int, int]] = {}

    def new(self, low: int, high: int, meaning: tuple[int, int, int] = (NOBODY, VALUE, 0)) -> int:
        self.meanings.append(meaning)
        self.lows.append(low)
        self.highs.append(high)
        return len(self.meanings) - 1

    def span(self, form: Form) -> tuple[int, int]:
        least = most = form.constant
        for column, a in form.terms.items():
            least += a * (self.lows[column] if a > 0 else self.highs[column])
            most += a * (self.highs[column] if a > 0 else self.lows[column])
        return least, most

    def value(self, x: int) -> Form:
        if x in self.aliases:
            return self.aliases[x] + 0
        if x not in self.values:
            low, high = self.network.min(x), self.network.max(x)
            if low == high:
                return Form({}, low)
            self.values[x] = self.new(low, high, (x, VALUE, 0))
        return Form({self.values[x]: 1})

    def equals(self, x: int, value: int) -> Form:
        network = self.network
        low, high = network.min(x), network.max(x)
        if not (low <= value <= high and network.contains(x, value)):
            return Form({})
        if high - low <= 1:
            return self.value(x) - (value - 1) if value == high else high - self.value(x)
        return self._literal(self.equalities, x, EQUAL, value)

    def above(self, x: int, value: int) -> Form:
        low, high = int(self.network.min(x)), int(self.network.max(x))
        if not low <= value < high:
            return Form({}, int(value < low))
        if high - low == 1:
            return self.value(x) - low
        return self._literal(self.thresholds, x, ABOVE, value)

    def given(self, x: int, value: int) -> dict[int, int]:
        """The values that the columns of x have, if x has this one."""
        fixed = {column: int(v == value) for v, column in self.equalities.get(x, {}).items()}
        fixed |= {column: int(value > v) for v, column in self.thresholds.get(x, {}).items()}
        return fixed | ({self.values[x]: value} if x in self.values else {})

    def _literal(self, known: dict[int, dict[int, int]], x: int, op: int, value: int) -> Form:
        columns = known.setdefault(x, {})
        if value not in columns:
            columns[value] = self.new(0, 1, (x, op, value))
        return Form({columns[value]: 1})

    def links(self) -> Iterator[tuple[Form, bool]]:
        """What ties the literals to their variable: forms that are at most 0, or if True, 0."""
        for x, columns in self.equalities.items():
            yield from self._equality_links(x, columns)
        for x, columns in self.thresholds.items():
            yield from self._threshold_links(x, columns)

    def _equality_links(self, x: int, columns: dict[int, int]) -> Iterator[tuple[Form, bool]]:
        network = self.network
        low, high = network.min(x), network.max(x)
        if 2 * len(columns) >= network.size(x):
            for value in network.values(x):
                self.equals(x, value)
        is_whole = len(columns) == network.size(x)
        yield Form(dict.fromkeys(columns.values(), 1), -1), is_whole
        if x in self.values or (x in self.thresholds and not is_whole):
            from_low = Form({c: v - low for v, c in columns.items() if v != low}, low)
            yield from_low - self.value(x), is_whole
            if not is_whole:
                from_high = Form({c: v - high for v, c in columns.items() if v != high}, high)
                yield self.value(x) - from_high, False

    def _threshold_links(self, x: int, columns: dict[int, int]) -> Iterator[tuple[Form, bool]]:
        low, high = self.network.min(x), self.network.max(x)
        steps, equalities = sorted(columns), self.equalities.get(x, {})
        flags = [Form({columns[value]: 1}) for value in steps]
        if len(equalities) == self.network.size(x):
            for flag, following, first, last in zip(
                flags, [*flags[1:], Form({})], steps, [*steps[1:], high], strict=True
            ):
                between = Form({c: 1 for v, c in equalities.items() if first < v <= last})
                yield flag - following - between, True
            return
        for flag, following in pairwise(flags):
            yield following - flag, False
        least = total(flags, [b - a for a, b in pairwise([low - 1, *steps])]) + low
        most = total(flags, [b - a for a, b in pairwise([*steps, high])]) + steps[0]
        yield least - self.value(x), False
        yield self.value(x) - most, False
