"""Global cardinality by flow: an item keeps a value only if some cycle of moves takes it there.

The items are spread over the values within the counts' bounds, repairing the last call's flow.
With k values a call costs O((n + k) k / 64), and as much for each step of a repair. Régin, 1996.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    Words,
    has_bit,
    lowest_bit,
    next_bit,
    set_bit,
)
from cython.cimports.arcwise_plugins.constraints.components import Components
from cython.cimports.arcwise_plugins.constraints.difference.cardinality import CardinalityCounting
from cython.cimports.arcwise_plugins.constraints.inline import (
    clear_words,
    new_words,
)


@cython.final
@cython.cclass
class CardinalityFlow(CardinalityCounting):
    """Cardinality: domain consistency on the items within the counts' bounds, from a flow."""

    cites = local = True
    priority = 10

    flow: Cells  # by item: its node
    loads: Cells  # by node
    parents: Cells  # by node: the item that would move to it, or -1 where a path starts
    reached: Words
    targets: Words
    arcs: Words  # by node: where its items could move. Node k + 1 is the sink
    graph: Components

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        CardinalityCounting.subscribe(self, network)
        nodes, words = self.k + 2, self.words
        self.flow, self.loads = network.allocate(self.n), network.allocate(nodes)
        self.parents, self.arcs = network.allocate(nodes), new_words(network, nodes * words)
        self.reached, self.targets = new_words(network, words), new_words(network, words)
        self.graph, self.loads[0] = Components(network, nodes, nodes), self.n
        for node in range(nodes):
            self.graph.rows[node] = self.arcs + node * words

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter_items(self, network: Network) -> cython.bint:
        # What counting shows has a short reason, so a learner should hear it from there.
        if network.journal is not None and not CardinalityCounting.filter_items(self, network):
            return False
        for i in range(self.n):
            if not has_bit(self.row(i), self.flow[i]):
                self.move(i, self.emptiest(i))
        return (
            self.repair(network, self.high)
            and self.repair(network, self.low)
            and self.prune(network)
        )

    @cython.cfunc
    def emptiest(self, i: Int) -> Int:
        best = node = next_bit(self.row(i), self.words, -1)
        while node >= 0:
            if self.loads[node] - self.low[node] < self.loads[best] - self.low[best]:
                best = node
            node = next_bit(self.row(i), self.words, node)
        return best

    @cython.cfunc
    def move(self, i: Int, node: Int) -> None:
        self.loads[self.flow[i]] -= 1
        self.loads[node] += 1
        self.flow[i] = node

    @cython.cfunc
    def repair(self, network: Network, limits: Cells) -> cython.bint:
        """Move items from nodes over their limit to nodes under it, until the limits are met."""
        while True:
            clear_words(self.reached, self.words)
            clear_words(self.targets, self.words)
            for node in range(self.k + 1):
                self.parents[node] = -1
                if self.loads[node] != limits[node]:
                    set_bit(self.reached if self.loads[node] > limits[node] else self.targets, node)
            if next_bit(self.reached if limits == self.high else self.targets, self.words, -1) < 0:
                return True
            node = self.find_path(network)
            if node < 0:
                return False
            while self.parents[node] >= 0:
                i = self.parents[node]
                source = self.flow[i]
                self.move(i, node)
                node = source

    @cython.cfunc
    def find_path(self, network: Network) -> Int:
        """A target that a chain of moves leads to from the nodes reached, or -1."""
        grown = True
        while grown:
            grown = False
            network.stats.tick(self.n * self.words)
            for i in range(self.n):
                if not has_bit(self.reached, self.flow[i]):
                    continue
                for w in range(self.words):
                    fresh = self.row(i)[w] & ~self.reached[w]
                    self.reached[w] |= fresh
                    while fresh:
                        node = (w << 6) + lowest_bit(fresh)
                        self.parents[node], grown = i, True
                        if has_bit(self.targets, node):
                            return node
                        fresh &= fresh - 1
        return -1

    @cython.cfunc
    def prune(self, network: Network) -> cython.bint:
        graph, words, sink = self.graph, self.words, self.k + 1
        clear_words(self.arcs, (sink + 1) * words)
        for i in range(self.n):
            for w in range(words):
                graph.rows[self.flow[i]][w] |= self.row(i)[w]
        for node in range(sink):
            if self.loads[node] < self.high[node]:
                set_bit(graph.rows[node], sink)
            if self.loads[node] > self.low[node]:
                set_bit(graph.rows[sink], node)
        for node in range(sink + 1):
            set_bit(graph.unvisited, node)
        graph.find()
        for i in range(self.n):
            for w in range(words):
                gone = self.row(i)[w] & ~graph.component_of(self.flow[i])[w]
                while gone:
                    if not self.drop(network, i, (w << 6) + lowest_bit(gone)):
                        return False
                    gone &= gone - 1
        return True
