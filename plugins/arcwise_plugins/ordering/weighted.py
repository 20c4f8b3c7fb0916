"""dom/wdeg: branch where domains are small and constraints have often failed.

Each relation has a weight, raised whenever it causes a failure; a variable's weighted degree
sums the weights of its relations to other candidates, and is kept up to date as they come and
go. A wider constraint adds its weight to the variables that were open when it failed.
Boussemart, Hemery, Lecoutre and Saïs, 2004; the ca.cd increments are from Wattez, Lecoutre,
Paparrizou and Tabary, 2019, and failure rates from Li, Yin and Li, 2021.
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
    factors: cython.p_double  # by variable: what its degree is multiplied by
    counted: Cells  # by variable: whether its neighbours' degrees include it
    counted_total: Int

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
        self.arc_count, self.counted_total = network.arc_count, 0
        self.weights = cython.cast(cython.p_double, network.allocate(self.arc_count))
        self.degrees = cython.cast(cython.p_double, network.allocate(network.total_count))
        self.factors = cython.cast(cython.p_double, network.allocate(network.total_count))
        self.counted = network.allocate(network.total_count)
        for arc in range(self.arc_count):
            self.weights[arc] = self.initial_weight() * network.arcs[arc].active
        for x in range(network.total_count):
            count = len(network.constraint_numbers(x)) if x < network.variable_count else 1
            self.degrees[x], self.factors[x] = self.initial_weight() * count, 1

    @cython.ccall
    @cython.cdivision(True)
    def select(self, network: Network, candidates: SparseSet) -> Var:
        members, size = candidates.members, candidates.size()
        network.stats.tick(size)
        for i in range(size):
            if not self.counted[members[i]]:
                self.count(network, members[i], 1)
        for i in range(size, candidates.capacity):  # those that have left lie just beyond
            if self.counted_total == size:
                break
            if self.counted[members[i]]:
                self.count(network, members[i], -1)
        domains, degrees, factors = network.domains, self.degrees, self.factors
        best: Var = members[0]
        most: cython.double = factors[best] * degrees[best] / domains[best].size
        for i in range(1, size):
            x = members[i]
            score: cython.double = factors[x] * degrees[x] / domains[x].size
            if score >= most and (score > most or x < best):
                best, most = x, score
        return best

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def count(self, network: Network, x: Var, change: Int) -> cython.void:
        """Add x to the degrees of its neighbours, or take it away."""
        self.counted[x] += change
        self.counted_total += change
        domain, arcs = network.domains + x, network.arcs
        for i in range(domain.degree):
            arc = domain.arcs[i]
            if arc < self.arc_count:
                self.degrees[arcs[arc].target] += change * self.weights[reverse(arc)]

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


@cython.cclass
class DomCacdRate(DomCacd):
    """dom-cacd times how often branching on the variable fails at once: tuned for optimising."""

    tries: Cells  # by variable
    failures: Cells
    chosen: Var  # until its first failure; else -1

    @cython.ccall
    def setup(self, network: Network) -> None:
        DomCacd.setup(self, network)
        self.tries, self.chosen = network.allocate(network.total_count), -1
        self.failures = network.allocate(network.total_count)
        for x in range(network.total_count):
            self.rate(x)

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        self.chosen = DomCacd.select(self, network, candidates)
        self.tries[self.chosen] += 1
        self.rate(self.chosen)
        return self.chosen

    @cython.ccall
    def conflict(self, network: Network) -> None:
        DomCacd.conflict(self, network)
        if self.chosen >= 0:
            self.failures[self.chosen] += 1
            self.rate(self.chosen)
            self.chosen = -1

    @cython.cfunc
    @cython.cdivision(True)
    @cython.exceptval(check=False)
    def rate(self, x: Var) -> cython.void:
        self.factors[x] = (self.failures[x] + 0.5) / (self.tries[x] + 1)
