"""Global cardinality: each listed value occurs a given number of times.

Counting keeps, for each value, how many items have taken it and how many still may, and bounds
its count by them. The flow version also spreads the items over the values within the counts'
bounds, repairing the last call's flow; an item keeps a value only if some cycle of moves takes
it there. With k values a call costs O((n + k) k / 64), and as much for each step of a repair.
Régin, 1996.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    DIFFERENT,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Words,
    bit,
    has_bit,
    lowest_bit,
    next_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.components import Components
from cython.cimports.arcwise_plugins.constraints.inline import (
    clear_words,
    new_words,
    to_cells,
)


@cython.cclass
class CardinalityCounting(Propagator):
    """Cardinality: counts the items that have, and that may have, each value."""

    cites = local = True
    serves = "cardinality"
    enforces = "value"
    priority = 6

    constraint: Any
    variables: Sequence[int]
    n: Int
    k: Int  # the distinct listed values are nodes 0 to k - 1; node k is all the others
    words: Int
    items: Cells
    values: Cells  # by node
    ascending: list[int]
    counted: Cells  # by count: its node
    counts: Cells  # by count: its variable, or -1 for a range
    met: Cells  # by range: whether `low` and `high` say all that it does
    m: Int  # how many counts there are; a value may be listed twice
    rows: Words  # by item: the nodes it may take
    sizes: Cells  # by item: the size of its domain when its row was made
    sure: Cells  # by node
    possible: Cells
    low: Cells  # by node: the bounds of its count
    high: Cells

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint, self.variables, self.n = constraint, variables, len(constraint.items)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        nodes: dict[int, int] = {}
        counted, counts, terms = [], [], iter(self.variables[self.n :])
        for value, count in zip(self.constraint.values, self.constraint.counts, strict=True):
            counted.append(nodes.setdefault(network.encode(value), len(nodes)))
            counts.append(-1 if isinstance(count, range) else next(terms))
            if not isinstance(count, range):
                network.watch(counts[-1], BOUNDS)
        self.k, self.m, self.words = len(nodes), len(counts), words_for(len(nodes) + 2)
        self.counted, self.counts = to_cells(network, counted), to_cells(network, counts)
        self.items = to_cells(network, self.variables[: self.n])
        self.values = to_cells(network, list(nodes))
        self.ascending = sorted(nodes)
        self.rows, self.sizes = new_words(network, self.n * self.words), network.allocate(self.n)
        self.sure = network.allocate(self.k + 1)
        self.possible = to_cells(network, [self.n] * (self.k + 1))
        self.low, self.met = network.allocate(self.k + 1), network.allocate(self.m)
        self.high = to_cells(network, [self.n] * (self.k + 1))
        self.high[self.k] = 0 if self.constraint.closed else self.n
        for i in range(self.n):
            network.watch(self.items[i])
            network.stats.tick(self.k)
            for node in range(self.k + 1):
                set_bit(self.row(i), node)
            self.sure[0] += self.k == 0

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def row(self, i: Int) -> Words:
        return self.rows + i * self.words

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for i in range(self.n):
            if network.domains[self.items[i]].size != self.sizes[i]:
                self.recount(network, i)
        return self.bound_counts(network) and self.filter_items(network)

    @cython.cfunc
    def recount(self, network: Network, i: Int) -> None:
        trail, x, row = network.trail, self.items[i], self.row(i)
        size, lost, kept = network.domains[x].size, False, -1
        listed: Int = 0
        trail.write(self.sizes + i, size)
        node = next_bit(row, self.words, -1)
        while node >= 0:
            if network.has(x, self.values[node]) if node < self.k else size > listed:
                listed, kept = listed + 1, node
            else:
                trail.write_word(row + (node >> 6), row[node >> 6] & ~bit(node))
                trail.write(self.possible + node, self.possible[node] - 1)
                lost = True
            node = next_bit(row, self.words, node)
        if lost and listed == 1:
            trail.write(self.sure + kept, self.sure[kept] + 1)

    @cython.cfunc
    def bound_counts(self, network: Network) -> cython.bint:
        """Tighten `low` and `high`, whose sums over the nodes enclose the number of items."""
        low, high = self.low, self.high
        for node in range(self.k + 1):
            if not self.narrow(network, node, self.sure[node], self.possible[node]):
                return False
        moved: cython.bint = True
        while moved:
            lows: Int = 0
            highs: Int = 0
            moved = False
            for node in range(self.k + 1):
                lows, highs = lows + low[node], highs + high[node]
            for node in range(self.k + 1):
                least, most = self.n - highs + high[node], self.n - lows + low[node]
                if not self.narrow(network, node, least, most):
                    return False
            for c in range(self.m):
                node = self.counted[c]
                span = high[node] - low[node]
                if not self.apply_count(network, c, node):
                    return False
                moved |= span != high[node] - low[node]
        return True

    @cython.cfunc
    def apply_count(self, network: Network, c: Int, node: Int) -> cython.bint:
        x, low, high = self.counts[c], self.low[node], self.high[node]
        if x >= 0:
            domain = network.domains + x
            if domain.min < low and not network.set_min(x, low):
                return False
            if domain.max > high and not network.set_max(x, high):
                return False
            return self.narrow(network, node, domain.min, domain.max)
        if self.met[c]:
            return True
        allowed = self.constraint.counts[c]
        while low <= high and low not in allowed:
            low += 1
        while low <= high and high not in allowed:
            high -= 1
        if low == high or abs(allowed.step) == 1:
            network.trail.write(self.met + c, True)
        return self.narrow(network, node, low, high)

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def narrow(self, network: Network, node: Int, low: Int, high: Int) -> cython.bint:
        if low > self.low[node]:
            network.trail.write(self.low + node, low)
        if high < self.high[node]:
            network.trail.write(self.high + node, high)
        return self.low[node] <= self.high[node]

    @cython.cfunc
    def filter_items(self, network: Network) -> cython.bint:
        for node in range(self.k + 1):
            full: cython.bint = self.high[node] == self.sure[node]
            needy: cython.bint = self.low[node] == self.possible[node]
            if full == needy:  # both: its items are settled
                continue
            network.stats.tick(self.n)
            for i in range(self.n):
                row = self.row(i)
                if not has_bit(row, node):
                    continue
                other = next_bit(row, self.words, -1)
                while other >= 0:
                    if other != node and not self.drop(network, i, node if full else other):
                        return False
                    other = -1 if full and other != node else next_bit(row, self.words, other)
        return True

    @cython.cfunc
    def drop(self, network: Network, i: Int, node: Int) -> cython.bint:
        x = self.items[i]
        if node < self.k:
            return network.remove(x, self.values[node])
        start = network.domains[x].min
        for value in self.ascending:
            if not network.remove_range(x, start, value - 1):
                return False
            start = value + 1
        return network.remove_range(x, start, network.domains[x].max)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Some value was taken too often, or could not be taken often enough."""
        past.suppose_not(atom)
        for j in range(self.m):  # the atom's own value is the likeliest
            if self.values[self.counted[j]] == atom.value and self.cite_miscount(past, j):
                return True
        for j in range(self.m):
            if self.cite_miscount(past, j):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_miscount(self, past: Past, j: Int) -> cython.bint:
        value, count = self.values[self.counted[j]], self.counts[j]
        sure: Int = 0
        possible: Int = 0
        for i in range(self.n):
            if past.contains(self.items[i], value):
                possible += 1
                sure += 1 if past.is_fixed(self.items[i]) else 0
        too_many: cython.bint
        if count < 0:
            allowed = self.constraint.counts[j]
            too_many = bool(allowed) and sure > max(allowed[0], allowed[-1])
            if not too_many and not (allowed and possible < min(allowed[0], allowed[-1])):
                return False
        elif sure > past.high(count):
            too_many = True
            past.cite_high(count, sure - 1)
        elif possible < past.low(count):
            too_many = False
            past.cite_low(count, possible + 1)
        else:
            return False
        for i in range(self.n):
            x = self.items[i]
            if not past.contains(x, value):
                if not too_many:
                    past.cite(x, DIFFERENT, value)
            elif too_many and past.is_fixed(x):
                past.cite_value(x)
        return True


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
    def filter_items(self, network: Network) -> cython.bint:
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
