"""All-different by value: the value of a fixed variable leaves all the others.

As strong as arc consistency on the clique of differences, with no relation stored. Variables
that have been dealt with are set aside, so one that becomes fixed costs O(open variables).
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import EQUAL, FIXED, Int, Literal, Network, Past, Propagator
from cython.cimports.arcwise_plugins.constraints.inline import to_cells

from arcwise import AllDifferent


class AllDifferentValue(Propagator):
    """All-different: removes the value of each fixed variable from the others."""

    cites = local = True
    serves = "all-different"
    enforces = "value"
    priority = 1
    idempotent = True

    def __init__(self, constraint: AllDifferent, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.open = constraint, variables, len(variables)

    def subscribe(self, network: Network) -> None:
        self.excepting = {network.encode(value) for value in self.constraint.excepting}
        self.scope = to_cells(network, self.variables)
        self.places = to_cells(network, range(self.open))
        self.tally = network.allocate(self.open + 1)
        for i in range(self.open):
            network.watch(self.scope[i], FIXED)

    def propagate(self, network: Network) -> cython.bint:
        domains, scope, places = network.domains, self.scope, self.places
        i, count = 0, self.open
        while i < count:
            if domains[scope[places[i]]].size > 1:
                i += 1
                continue
            value = domains[scope[places[i]]].min
            network.stamp(scope[places[i]])
            count -= 1
            places[i], places[count] = places[count], places[i]
            if self.excepting and value in self.excepting:
                continue
            network.stats.tick(count)
            for j in range(count):
                x = scope[places[j]]
                if network.has(x, value):
                    if not network.remove(x, value):
                        return False
                    if j < i and domains[x].size == 1:
                        i = j
        network.trail.write(cython.address(self.open), count)
        return True

    def largest_hall_set(self, network: Network) -> Int:
        """The greatest k, short of all, for which k open variables have at most k values each."""
        domains, tally, n = network.domains, self.tally, self.open
        for size in range(n + 1):
            tally[size] = 0
        for i in range(n):
            tally[min(domains[self.scope[self.places[i]]].size, n)] += 1
        largest: Int = 0
        small: Int = 0
        for size in range(n):
            small += tally[size]
            largest = size if small >= size else largest
        return largest

    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note is the variable that took the value."""
        past.cite(note, EQUAL, atom.value)
        return True
