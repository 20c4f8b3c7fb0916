"""Core-guided search: assume every term of the objective at its best, and learn from the cores.

The terms of a core cannot all be at their best, so their sum, as a new variable, starts one
higher. It takes over some of their weight, which raises the bound (OLL). Heavy terms are assumed
first, and new sums only once the older terms give no more cores. Andres, Kaufmann, Matheis and
Schaub, 2012; on integers, Gange, Berg, Demirović and Stuckey, 2020.
"""

from collections.abc import Generator, Sequence
from typing import Any

from attrs import frozen

from arcwise import Linear
from arcwise.plugin import MAX_VALUE, Literal, options
from arcwise_plugins.learning import Learner, Outcome, Request, Runs
from arcwise_plugins.tactics._objective_sum import objective_sum
from arcwise_plugins.tactics.probing import at_most

_MOST_SHRUNK = 30
_SHRINKING_CONFLICTS = 10
_PATIENCE = 8
"""Undecided runs, after which the waiting sums and the lighter terms join in all the same."""


class Cores:
    """Raises the bound of an objective that is a sum, one core at a time."""

    @frozen
    class Options:
        share: float = options.number(0.4, "its work while it finds cores; plain search has 1")
        conflicts: int = options.integer(200, "conflicts that one run may take", minimum=1)

    def __init__(self, options: Options) -> None:
        self.options, self.share = options, options.share

    def runs(self, learner: Learner) -> Runs:
        if learner.objective < 0:
            return
        self.learner, self.network = learner, learner.network
        self.weights, self.constant = objective_sum(learner)
        """The objective, negated if it is maximised, is the constant plus the weighted terms."""
        if len(self.weights) < 2:
            return
        self.waiting: set[int] = set()
        self.first_bound = self.posted_bound = self._bound()
        least_weight, undecided = max(map(abs, self.weights.values())), 0
        usual_size, first_sum = 2.0, self.network.total_count
        while self._tighten():
            terms = [x for x in self.weights if self.network.size(x) > 1 and x not in self.waiting]
            heavy = [x for x in terms if abs(self.weights[x]) >= least_weight]
            heavy.sort(key=lambda x: -x if x >= first_sum else 0)  # the newest sums first
            outcome = yield self._request(heavy, self.options.conflicts)
            if outcome.refuted:
                core = yield from self._shrunk(outcome.core)
                # A long one may owe much to the best solution's bound, and little to the model.
                if len(core) <= 2 * usual_size + 1 or not self.waiting:
                    yield from self._relax(core)
                    usual_size += 0.3 * (len(core) - usual_size)
                    self.share = max(min(1.5 * self.share, self.options.share), self._least_share())
                    continue
            elif not outcome.solved:
                undecided += 1
                self.share = max(0.85 * self.share, self._least_share())
                if undecided % _PATIENCE:
                    continue
            self._post_objective()
            if not self.waiting:
                lighter = [abs(w) for w in self.weights.values() if abs(w) < least_weight]
                least_weight = (max(lighter, default=1) + 1) // 2
            self.waiting.clear()

    def _least_share(self) -> float:
        """Once cores have closed nearly all of the gap, the last hard ones deserve more."""
        closed = self._bound() - self.first_bound
        part = closed / max(self.learner.span()[1] + 1 - self.first_bound, closed, 1)
        return float(self.options.share * max(1 / 16, 6 * part**24))

    def _request(self, terms: Sequence[int], conflicts: int) -> Request:
        self.network.stats.spend(100 * len(self.weights))
        return Request([self._within(x, 0) for x in terms], conflicts, wants_core=True)

    def _sign(self, x: int) -> int:
        return 1 if self.weights[x] > 0 else -1

    def _least(self, x: int) -> int:
        """Of the variable times the sign of its weight."""
        return self.network.min(x) if self.weights[x] > 0 else -self.network.max(x)

    def _within(self, x: int, distance: int) -> Literal:
        """That a term is no further than this from its best."""
        return at_most(x, self._sign(x), self._least(x) + min(distance, self._width(x)))

    def _width(self, x: int) -> int:
        return self.network.max(x) - self.network.min(x)

    def _bound(self) -> int:
        return self.constant + sum(abs(w) * self._least(x) for x, w in self.weights.items())

    def _tighten(self) -> bool:
        """Raise the objective to the bound, and keep each term within the gap (hardening)."""
        learner, network, bound = self.learner, self.network, self._bound()
        low, high = learner.span()
        gap, bound = high - bound, max(low, min(bound, high + 1))
        network.apply(*~at_most(learner.objective, learner.sign, bound - 1))
        for x, weight in self.weights.items():
            if not network.failed and abs(weight) * self._width(x) > gap:
                network.apply(*self._within(x, gap // abs(weight)))
        return network.propagate()

    def _shrunk(self, core: Sequence[Literal]) -> Generator[Request, Outcome, Sequence[Literal]]:
        """Try it in reverse, and then without each of its literals."""
        if len(core) > 2:
            outcome = yield Request(core[::-1], _SHRINKING_CONFLICTS, wants_core=True)
            core = outcome.core if outcome.refuted else core
        for literal in core if len(core) <= _MOST_SHRUNK else ():
            if len(core) > 2 and literal in core:
                rest = [other for other in core if other != literal]
                outcome = yield Request(rest, _SHRINKING_CONFLICTS, wants_core=True)
                core = outcome.core if outcome.refuted else core
        return core

    def _relax(self, core: Sequence[Literal]) -> Generator[Request, Outcome, None]:
        network, terms = self.network, [literal.x for literal in core]
        if len(core) == 1:
            if network.apply(*~core[0]) and network.propagate():
                yield from self._exhaust(terms[0])
            return
        if any(self._within(literal.x, 0) != literal for literal in core):
            return  # other runs have moved a bound meanwhile
        low, signs = sum(map(self._least, terms)), list(map(self._sign, terms))
        high = low + sum(map(self._width, terms))
        if max(high, -low) > MAX_VALUE or low == high:
            self.waiting.update(terms)
            return
        weight = min(abs(self.weights[x]) for x in terms)
        high = min(high, low + 1 + max(self.learner.span()[1] - self._bound(), 0) // weight)
        total = network.auxiliary(range(low + 1, high + 1))
        network.enforce(Linear([*map(network.variable, terms), total], [*signs, -1], "==", 0))
        for x, sign in zip(terms, signs, strict=True):
            self.weights[x] -= sign * weight
            if not self.weights[x]:
                del self.weights[x]
        self.weights[y := network.number(total)] = weight
        self.waiting.add(y)
        if network.propagate():
            yield from self._exhaust(y)

    def _exhaust(self, x: int) -> Generator[Request, Outcome, None]:
        """Raise one term in ever longer strides, for as long as that is easy."""
        stride = 0
        while stride < self._width(x):
            assumption = self._within(x, stride)
            if not (yield Request([assumption], 3 * _SHRINKING_CONFLICTS)).refuted:
                return
            if not (self.network.apply(*~assumption) and self.network.propagate()):
                return
            stride = 2 * stride + 1

    def _post_objective(self) -> None:
        """In its new terms it prunes more, in all runs. Each such sum stays, so few are posted."""
        learner, network, bound = self.learner, self.network, self._bound()
        if 3 * (bound - self.posted_bound) > max(learner.span()[1] - bound, 0):
            self.posted_bound = bound
            terms: list[Any] = list(map(network.variable, [*self.weights, learner.objective]))
            weights = [*self.weights.values(), -learner.sign]
            network.enforce(Linear(terms, weights, "<=", -self.constant))
            network.propagate()
