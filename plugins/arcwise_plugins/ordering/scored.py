"""Variable orders that take the candidate with the least score; ties go to the first declared."""

from collections.abc import Sequence

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import Int, Network, SparseSet, Var, VariableOrder

from arcwise.plugin import options


@frozen
class ScoredOptions:
    static: bool = options.flag(False, "score the variables once, before the search")


class Scored(VariableOrder):
    Options = ScoredOptions

    def __init__(self, options: ScoredOptions) -> None:
        self.static = options.static

    def setup(self, network: Network) -> None:
        self.network = network

    def ranking(self, network: Network) -> Sequence[int] | None:
        if not self.static:
            return None
        everything = SparseSet(network, network.total_count)
        scores = [self.score(x, everything) for x in range(network.variable_count)]
        return sorted(range(network.variable_count), key=scores.__getitem__)

    def select(self, network: Network, candidates: SparseSet) -> Var:
        best: Var = -1
        least = 0.0
        network.stats.tick(candidates.size())
        for i in range(candidates.size()):
            x = candidates.members[i]
            score = self.score(x, candidates)
            if best < 0 or score < least or (score == least and x < best):
                best, least = x, score
        return best

    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        raise NotImplementedError

    def future_degree(self, x: Var, candidates: SparseSet) -> Int:
        """How many constraints join x to another candidate."""
        network, domain, degree = self.network, self.network.domains + x, 0
        network.stats.tick(domain.degree)
        for i in range(domain.degree):
            degree += candidates.has(network.arcs[domain.arcs[i]].target)
        for number in network.constraint_numbers(x):
            checker = network.checker(number)
            for i in range(checker.arity):
                if checker.scope[i] != x and candidates.has(checker.scope[i]):
                    degree += 1
                    break
        return degree


@cython.cclass
class Input(VariableOrder):
    """The variables as they were declared."""

    @cython.ccall
    def ranking(self, network: Network) -> Sequence[int] | None:
        return range(network.variable_count)

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        return min(candidates)


@cython.cclass
class Dom(Scored):
    """Fewest values left (minimum remaining values)."""

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        return self.network.domains[x].size


@cython.cclass
class Deg(Scored):
    """Most constraints with other future variables."""

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        return -self.future_degree(x, candidates)


@cython.cclass
class Brelaz(Scored):
    """Fewest values left; among those, most constraints with other future variables."""

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        return self.network.domains[x].size + 1.0 / (self.future_degree(x, candidates) + 2)


@cython.cclass
class Random(Scored):
    """Any variable, drawn from the run's seed."""

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        return self.network.stats.uniform()

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        return candidates.members[network.stats.draw(candidates.size())]


@cython.cclass
class DomDeg(Scored):
    """Least ratio of values left to constraints with other future variables."""

    @cython.cfunc
    def score(self, x: Var, candidates: SparseSet) -> cython.double:
        return self.network.domains[x].size / (self.future_degree(x, candidates) + 1e-9)
