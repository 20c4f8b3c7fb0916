"""Conflict sets: for each level of a search, the earlier levels that its failures depend on."""

import cython
from cython.cimports.arcwise.compiled import Int, Network, Var, Vector, VectorPtr
from cython.cimports.arcwise_plugins.search.driver import DepthFirst


class ConflictSets:
    """Each method works on the set of the search's current level."""

    def __init__(self, network: Network) -> None:
        cells = network.allocate(network.variable_count * cython.sizeof(Vector) // 8)
        self.sets = cython.cast(VectorPtr, cells)

    def clear(self, search: DepthFirst) -> None:
        self.sets[search.level].size = 0

    def blame(self, search: DepthFirst, constraint: Int) -> None:
        """Add the past variables of an arc, or of a constraint given as ~number."""
        if constraint >= 0:
            self._blame_variable(search, search.network.arcs[constraint].source)
            self._blame_variable(search, search.network.arcs[constraint].target)
            return
        checker = search.network.checker(~constraint)
        for i in range(checker.arity):
            self._blame_variable(search, checker.scope[i])

    def blame_objective(self, search: DepthFirst) -> None:
        assert search.bound is not None
        for y in search.bound.scope:
            self._blame_variable(search, y)

    def jump(self, search: DepthFirst) -> Int:
        """The deepest level in the set, which inherits the others; -1 if the set is empty."""
        culprits = self.sets + search.level
        if culprits.size == 0:
            return -1
        target: Int = culprits.items[culprits.size - 1]
        for i in range(culprits.size - 1):
            self._add(search.network, target, culprits.items[i])
        return target

    def _blame_variable(self, search: DepthFirst, y: Var) -> None:
        if not search.future.has(y) and search.level_of[y] < search.level:
            self._add(search.network, search.level, search.level_of[y])

    def _add(self, network: Network, level: Int, culprit: Int) -> None:
        culprits = self.sets + level
        place: Int = culprits.size
        while place > 0 and culprits.items[place - 1] > culprit:
            place -= 1
        network.stats.tick(1 + culprits.size - place)
        if place > 0 and culprits.items[place - 1] == culprit:
            return
        network.append(culprits, culprit)
        for i in range(culprits.size - 1, place, -1):
            culprits.items[i] = culprits.items[i - 1]
        culprits.items[place] = culprit
