"""Random variables and terms, from which sample constraints are made."""

from collections.abc import Hashable, Sequence
from math import prod
from random import Random
from typing import Any, TypeVar

from arcwise import Domain, Problem, Variable
from arcwise.plugin import MAX_VALUE, Term
from arcwise_plugins.conformance._trial import WIDE, listed

T = TypeVar("T")
_LABELS: dict[int, Hashable] = {0: "red", 1: "green", 2: (0, 1), -1: "blue", 4: 2.5}


class Sampler:
    """What a propagator's `sample(draw)` builds a constraint from.

    The kit decides what a term is: a variable, a constant, a repeat or an expression. It
    then trims the domains to what exhaustive search can cover, or stretches them.
    """

    def __init__(self, random: Random, shape: str = "plain") -> None:
        self.random = random
        self._shape, self._problem = shape, Problem()
        self._planted: dict[Variable, Any] = {}
        self._reusable: list[Variable] = []

    def integer(self, low: int = -2, high: int = 4) -> int:
        """From `low` to `high`, both included."""
        return self.random.randint(low, high)

    def chance(self, probability: float = 0.5) -> bool:
        return self.random.random() < probability

    def choice(self, *items: T) -> T:
        return self.random.choice(items)

    def label(self, number: int) -> Hashable:
        """The number, or the value that stands for it in terms made with `labelled=True`."""
        return _LABELS.get(number, number) if self._shape == "labels" else number

    def variable(
        self, low: int = -2, high: int = 4, *, keep: int | None = None, labelled: bool = False
    ) -> Variable:
        """A new variable with some of the values from `low` to `high`, and always `keep`."""
        keep = self.integer(low, high) if keep is None else keep
        if self.chance():
            values = list(range(low, high + 1))
            values = values[self.choice(0, 0, 1, 2) :][: self.integer(2, len(values) + 2)]
        else:
            values = [value for value in range(low, high + 1) if self.chance(0.7)]
        name = self.label if labelled else int
        domain = [name(value) for value in sorted({*values, keep})]
        variable = self._problem.variable(f"x{len(self._planted)}", domain)
        self._planted[variable] = name(keep)
        return variable

    def term(
        self, low: int = -2, high: int = 4, *, keep: int | None = None, labelled: bool = False
    ) -> Term:
        """Most often a new variable. Pass `keep` to plant a solution that chance would miss."""
        if self._reusable and self.chance(0.7):
            return self._reusable.pop(self.random.randrange(len(self._reusable)))
        if self._shape == "tangled" and self._planted and self.chance(0.35):
            x, y = (self.choice(*self._planted) for _ in range(2))
            return self.choice(x, x, x, x + self.choice(-1, 1), high - x, abs(x - y), x < y)
        if self.chance(0.08):
            value = self.integer(low, high) if keep is None else keep
            return self.label(value) if labelled else value
        return self.variable(low, high, keep=keep, labelled=labelled)

    def terms(
        self, count: int, low: int = -2, high: int = 4, *, labelled: bool = False
    ) -> list[Term]:
        return [self.term(low, high, labelled=labelled) for _ in range(count)]

    def parameters(self, count: int, low: int = 0, high: int = 3) -> list[Term]:
        """Terms that are usually all constants, such as the lengths of tasks."""
        varying = self.choice(0, 0, 0.4, 1)
        return [
            self.term(low, high) if self.chance(varying) else self.integer(low, high)
            for _ in range(count)
        ]

    def _share(self) -> None:
        """Let the next constraint take the variables that exist, each at most once."""
        self._reusable = list(self._planted)

    def _trim(self, most_tuples: int, spared: Sequence[Variable] = ()) -> None:
        domains = {v: listed(v) for v in self._planted}
        free = [v for v in domains if not any(v is other for other in spared)]
        while free and prod(map(len, domains.values())) > most_tuples:
            variable = max(free, key=lambda v: len(domains[v]) + 2 * self.random.random())
            values = domains[variable]
            if all(len(domains[v]) == 1 for v in free):
                break
            if spare := [value for value in values if value != self._planted[variable]]:
                values.remove(self.choice(spare[0], spare[-1], self.choice(*spare)))
                variable.domain = Domain.of(values)

    def _stretch(self, reach: int) -> list[Variable]:
        """Give some variables about `reach` values more, above their own or below."""
        variables = [v for v in self._planted if not v.domain.labels]
        chosen = self.random.sample(variables, min(len(variables), self.choice(1, 2, 2, 3)))
        chosen = chosen if reach > WIDE else chosen[:1]
        for variable in chosen:
            low, high = variable.domain.bounds
            above, below = (high + self.choice(1, 1, 3), high + reach), (low - reach, low - 1)
            added = self.choice([above], [above], [below], [above, below])
            variable.domain = Domain.from_intervals([*variable.domain.intervals, *added])
        return chosen

    def _add_extremes(self) -> None:
        far = self.choice(2**31, 2**32, 2**61, MAX_VALUE)
        for variable in self._planted:
            if self.chance(0.6):
                extra = self.choice([far], [far], [-far], [far - 1, far], [-far, far])
                variable.domain = Domain.of([*variable.domain, *extra])
