"""Deals a network out into local problems."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import comb
from typing import Any

from arcwise import AllDifferent, Constraint, Network, TooLargeError, Variable, Within
from arcwise.plugin import Term, variables_of

from ._local import Cost, LocalProblem, Rule

MOST_VALUES = 2**16
_VALUE_BYTES, _RULE_BYTES = 40, 600


def constraints_of(network: Network) -> list[Constraint]:
    """The problem's and those that earlier stages recorded, but for the current domains."""
    stated = {*network.problem.constraints, *network.constraints}
    known = network.to_problem().constraints
    return [each for each in known if each in stated or not isinstance(each, Within)]


def narrowed(
    network: Network, x: int, constraints: Iterable[Constraint]
) -> Sequence[tuple[int, int]]:
    """The intervals of a domain, less what the propagators of its unary constraints remove."""
    variable = network.variable(x)
    with network.scope():
        for constraint in constraints:
            if len(constraint.scope) == 1 and constraint.scope[0] is variable:
                network.enforce(constraint)
        return list(network.intervals(x)) if network.propagate() else []


class Dealer:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._labels: dict[int, dict[int, Any]] = {}
        self._bytes = 0

    def deal(
        self,
        constraints: Sequence[Constraint],
        costs: Iterable[tuple[int, Term]] = (),
        without: int | None = None,
    ) -> list[LocalProblem] | None:
        """One for each variable; None if something that involves no variable already fails."""
        network, shares = self.network, {}
        for x in range(network.variable_count):
            if x != without:
                shares[x] = LocalProblem(x, self._domain(x, constraints), [], [])
        for constraint in self._in_pairs(constraints):
            network.stats.poll()
            if not constraint.scope and not constraint.satisfied_by({}):
                return None
            rule = self.rule(constraint)
            for x in rule.scope:
                shares[x].rules.append(rule)
        for weight, term in costs:
            cost = Cost(*self._scoped(variables_of([term])), weight, term)
            for x in cost.scope:
                shares[x].costs.append(cost)
        return list(shares.values()) if all(share.domain for share in shares.values()) else None

    def rule(self, constraint: Constraint) -> Rule:
        return Rule(*self._scoped(constraint.scope), constraint)

    def decoded(self, codes: dict[int, int]) -> dict[Variable, Any]:
        return {self.network.variable(x): self.network.decode(x, v) for x, v in codes.items()}

    def _scoped(
        self, variables: Sequence[Variable]
    ) -> tuple[tuple[int, ...], tuple[Variable, ...], tuple[dict[int, Any] | None, ...]]:
        scope = tuple(map(self.network.number, variables))
        return scope, tuple(variables), tuple(map(self._labels.get, scope))

    def _domain(self, x: int, constraints: Sequence[Constraint]) -> tuple[int, ...]:
        network, variable = self.network, self.network.variable(x)
        network.stats.poll()
        is_too_wide = network.size(x) > MOST_VALUES
        runs = narrowed(network, x, constraints) if is_too_wide else network.intervals(x)
        if (size := sum(high - low + 1 for low, high in runs)) > MOST_VALUES:
            raise TooLargeError(
                f"{variable.name!r} has {size:,} values, and an agent tries each of at most "
                f"{MOST_VALUES:,}: narrow its domain, perhaps with ac3 as an earlier stage"
            )
        self._reserve(size * _VALUE_BYTES)
        domain = tuple(value for low, high in runs for value in range(low, high + 1))
        if variable.domain.labels:
            self._labels[x] = {code: network.decode(x, code) for code in domain}
        return domain

    def _in_pairs(self, constraints: Iterable[Any]) -> Iterator[Constraint]:
        """An agent tests a constraint only once all of it has values: too late for a clique."""
        for whole in constraints:
            if type(whole) is AllDifferent and len(whole.terms) > 2:
                self._reserve(comb(len(whole.terms), 2) * _RULE_BYTES)
                for pair in combinations(whole.terms, 2):
                    yield AllDifferent(pair, whole.excepting)
            else:
                yield whole

    def _reserve(self, size: int) -> None:
        self._bytes += size
        self.network.context.limits.require("memory", self._bytes, "sharing the problem out")
