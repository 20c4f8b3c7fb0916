"""dom/wdeg: branch where domains are small and constraints have often failed.

Each relation has a weight, raised whenever it causes a failure; a variable's weighted degree
sums the weights of its relations to other candidates, and is kept up to date as they come and
go. A wider constraint adds its weight to the variables that were open when it failed.
Boussemart, Hemery, Lecoutre and Saïs, 2004; the ca.cd increments are from Wattez, Lecoutre,
Paparrizou and Tabary, 2019.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    SparseSet,
    Var,
    VariableOrder,
    reverse,
)


@cython.cclass
class DomWdeg(VariableOrder):
    """Least ratio of values left to the failure counts of its constraints."""

    arc_count: Int  # an edge added during search has no weight
    weights: cython.p_double  # by arc: what it is worth to its source
    degrees: cython.p_double  # by variable
    counted: Cells  # by variable: whether its neighbours' degrees include it

    @cython.cfunc
    @cython.exceptval(check=False)
    def initial_weight(self) -> cython.double:
        return 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def increment(self, network: Network, x: Var, open_count: Int) -> cython.double:
        """What a failure of a constraint with this many open variables is worth to x."""
        return 1

    @cython.ccall
    def setup(self, network: Network) -> None:
        self.arc_count = network.arc_count
        self.weights = cython.cast(cython.p_double, network.allocate(self.arc_count))
        self.degrees = cython.cast(cython.p_double, network.allocate(network.total_count))
        self.counted = network.allocate(network.total_count)
        for arc in range(self.arc_count):
            self.weights[arc] = self.initial_weight() * network.arcs[arc].active
        for x in range(network.total_count):
            count = len(network.constraints_on(x)) if x < network.variable_count else 1
            self.degrees[x] = self.initial_weight() * count

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        domains, degrees = network.domains, self.degrees
        network.stats.tick(network.variable_count)
        for x in range(network.variable_count):
            change = candidates.has(x) - self.counted[x]
            if change:
                self.counted[x] += change
                for i in range(domains[x].degree):
                    arc = domains[x].arcs[i]
                    if arc < self.arc_count:
                        degrees[network.arcs[arc].target] += change * self.weights[reverse(arc)]
        best = candidates.members[0]
        for i in range(1, candidates.size()):
            x = candidates.members[i]
            mine, theirs = domains[x].size * degrees[best], domains[best].size * degrees[x]
            if mine < theirs or (mine == theirs and x < best):
                best = x
        return best

    @cython.ccall
    def conflict(self, network: Network) -> None:
        arc = network.revising
        if arc < 0:
            open_count = 0
            for i in range(network.suspect_count):
                open_count += 1 if self.was_open(network, network.suspects[i]) else 0
            for i in range(network.suspect_count):
                x = network.suspects[i]
                if self.was_open(network, x):
                    self.degrees[x] += self.increment(network, x, open_count)
        elif arc < self.arc_count and self.weights[arc]:
            for side in range(2):
                relation = network.arcs + (arc ^ side)
                increment = self.increment(network, relation.source, 1)
                self.weights[arc ^ side] += increment
                self.degrees[relation.source] += increment * self.counted[relation.target]

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def was_open(self, network: Network, x: Var) -> cython.bint:
        # An auxiliary, such as the order of two tasks, is always fixed by the time it does harm.
        return network.domains[x].size > 1 or self.counted[x] != 0 or x >= network.variable_count


@cython.cclass
class DomCacd(DomWdeg):
    """dom/wdeg with a failure worth 1 / (open variables x values left): the tuned choice."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def initial_weight(self) -> cython.double:
        return 1 / 128.0  # only to break ties until there are failures

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.cdivision(True)
    def increment(self, network: Network, x: Var, open_count: Int) -> cython.double:
        return (2.0 if x == network.wiped_out else 1.0 / network.domains[x].size) / open_count
