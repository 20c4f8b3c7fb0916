"""dom/wdeg: branch where domains are small and constraints have often failed.

Each relation has a weight, raised whenever it causes a failure; a variable's weighted degree
sums the weights of its relations to other candidates, and is kept up to date as they come and
go. A wider constraint adds its weight to the variables that were open when it failed.
Boussemart, Hemery, Lecoutre and Saïs, 2004.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Network, SparseSet, Var, VariableOrder


@cython.cclass
class DomWdeg(VariableOrder):
    """Least ratio of values left to the failure counts of its constraints."""

    edge_count: Int
    weights: Cells  # by edge
    degrees: Cells  # by variable
    counted: Cells  # by variable: whether its neighbours' degrees include it

    @cython.ccall
    def setup(self, network: Network) -> None:
        self.edge_count = network.arc_count // 2
        self.weights = network.allocate(self.edge_count)
        self.degrees = network.allocate(network.total_count)
        self.counted = network.allocate(network.total_count)
        for edge in range(self.edge_count):
            self.weights[edge] = network.arcs[2 * edge].active
        for x in range(network.total_count):
            self.degrees[x] = len(network.constraints_on(x)) if x < network.variable_count else 1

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
                    if arc >> 1 < self.edge_count:  # an edge added during search has no weight
                        degrees[network.arcs[arc].target] += change * self.weights[arc >> 1]
        best = candidates.members[0]
        for i in range(1, candidates.size()):
            x = candidates.members[i]
            mine = cython.cast(cython.double, domains[x].size) * degrees[best]
            theirs = cython.cast(cython.double, domains[best].size) * degrees[x]
            if mine < theirs or (mine == theirs and x < best):
                best = x
        return best

    @cython.ccall
    def conflict(self, network: Network) -> None:
        arc = network.revising
        if arc < 0:
            for i in range(network.suspect_count):
                x = network.suspects[i]
                if network.domains[x].size > 1 or self.counted[x]:
                    self.degrees[x] += 1
        elif arc >> 1 < self.edge_count and self.weights[arc >> 1]:
            x, y = network.arcs[arc].source, network.arcs[arc].target
            self.weights[arc >> 1] += 1
            self.degrees[x] += self.counted[y]
            self.degrees[y] += self.counted[x]
