# cython: binding=True, annotation_typing=False
"""The primitives that one expression comes down to, ready to be posted any number of times."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from arcwise import Constraint, Domain, TooLargeError
from arcwise.plugin import ABOVE, AT_MOST, MAX_VALUE, Literal
from arcwise_plugins.constraints.arithmetic._steps import ALWAYS, Comparison, Step

if TYPE_CHECKING:
    from arcwise import Network

Intervals: TypeAlias = tuple[tuple[int, int], ...]

_MOST_SUSPECTS = 16


class Plan:
    """Its variables are numbered from 0: the constraint's own, then the auxiliaries."""

    def __init__(self, domains: Sequence[Domain]) -> None:
        self.inputs = len(domains)
        self.intervals: list[Intervals] = [domain.intervals for domain in domains]
        self.bounds = [domain.bounds for domain in domains]
        self.steps: list[Step] = []
        self.clauses: list[list[Literal]] = []
        self.decisions: set[int] = set()
        self.facts: list[Comparison] = []
        """Comparisons that always hold, which may confine an auxiliary that is too wide."""
        self._aliases: dict[int, int] = {}
        self._domains: dict[int, Domain] = {}

    @property
    def auxiliary_count(self) -> int:
        return len(self.bounds) - self.inputs - len(self._aliases)

    def size(self, x: int) -> int:
        return sum(high - low + 1 for low, high in self.intervals[x])

    def values(self, x: int) -> list[int]:
        return [value for low, high in self.intervals[x] for value in range(low, high + 1)]

    def span(self, terms: dict[int, int]) -> tuple[int, int]:
        least = most = 0
        for x, a in terms.items():
            low, high = self.bounds[x]
            least += a * (low if a > 0 else high)
            most += a * (high if a > 0 else low)
        return least, most

    def auxiliary(self, low: int, high: int, intervals: Intervals = ()) -> int:
        self.bounds.append((low, high))
        self.intervals.append(intervals or ((low, high),))
        return len(self.bounds) - 1

    def add_clause(self, literals: Sequence[Literal]) -> None:
        if ALWAYS not in literals:
            self.clauses.append([literal for literal in literals if literal != ~ALWAYS])

    def identify(self, comparison: Comparison) -> bool:
        """As the last thing planned: let an unused input stand for the auxiliary that it equals."""
        terms, relation, constant = comparison
        if relation != "==" or constant or len(terms) != 2 or sum(terms.values()):
            return False
        x, auxiliary = sorted(terms)
        if not x < self.inputs <= auxiliary or any(x in step.variables for step in self.steps):
            return False
        self._aliases[auxiliary] = x
        low, high = self.bounds[auxiliary]
        if low > self.bounds[x][0]:
            self.add_clause([Literal(x, ABOVE, min(low - 1, MAX_VALUE))])
        if high < self.bounds[x][1]:
            self.add_clause([Literal(x, AT_MOST, max(high, -MAX_VALUE - 1))])
        return True

    def finish(self) -> None:
        """Raises `TooLargeError` if some auxiliary cannot be a variable."""
        auxiliaries = [x for x in range(self.inputs, len(self.bounds)) if x not in self._aliases]
        oversize = {x for x in auxiliaries if max(map(abs, self.bounds[x])) > MAX_VALUE}
        for auxiliary, x in self._aliases.items():
            self.bounds[auxiliary] = self.bounds[x]
        for fact in reversed(self.facts) if oversize else ():
            for x in oversize.intersection(fact.terms):
                self._confine(x, fact)
        for x in auxiliaries:
            self._domains[x] = Domain.from_intervals(self.intervals[x])
            if not self._domains[x].intervals:
                raise TooLargeError("an auxiliary has no value within the range of a variable")

    def _confine(self, x: int, fact: Comparison) -> None:
        if fact.relation == "!=":
            return
        a, (low, high) = fact.terms[x], self.bounds[x]
        least, most = self.span({y: b for y, b in fact.terms.items() if y != x})
        sides = [(a, fact.constant - least), (-a, most - fact.constant)]
        for b, limit in sides if fact.relation == "==" else sides[:1]:
            low, high = (low, min(high, limit // b)) if b > 0 else (max(low, -(limit // -b)), high)
        self.bounds[x], self.intervals[x] = (low, high), ((low, high),)

    def post(
        self,
        network: "Network",
        constraint: Constraint,
        variables: Sequence[int],
        clauses: list[Any],
    ) -> None:
        """Post it on these variables. Its clauses are added to `clauses`, to be posted together."""
        numbers = list(variables)
        for x in range(self.inputs, len(self.bounds)):
            if x in self._aliases:
                numbers.append(numbers[self._aliases[x]])
            else:
                auxiliary = network.auxiliary(self._domains[x], x in self.decisions)
                numbers.append(network.number(auxiliary))
        numbers.append(-1)  # for the literals that have no variable
        # Search weighs the variables of what failed, and does not branch on most auxiliaries.
        suspects = variables if self._domains and self.inputs <= _MOST_SUSPECTS else ()
        for step in self.steps:
            scope, condition = [numbers[x] for x in step.variables], step.condition
            switch = -1 if condition is None else numbers[condition.x]
            blamed = sorted({*scope, switch, *suspects} - {-1})
            for plugin in step.propagators(scope, condition and Literal(switch, *condition[1:])):
                network.post(plugin, constraint, blamed)
        for clause in self.clauses:
            clauses.append([(numbers[x], op, value) for x, op, value in clause])
