"""All-different by matching: every value belongs to a solution of the constraint.

Variables are matched to values, repairing the matching of the last call. A matched value that
no chain of moves can vacate belongs to a Hall set: it stays only with the variables of its own
strongly connected component. A variable with too many values to be in a Hall set is left out
of the graph, and counting sizes often shows that there is nothing to do. Sets of values are
bitsets, so a call costs O(n d / 64) and as much again for each lost match. Régin, 1994.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    Var,
    Words,
    bit,
    clear_bit,
    intersects,
    lowest_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.components import Components
from cython.cimports.arcwise_plugins.constraints.difference.alldiff_value import AllDifferentValue
from cython.cimports.arcwise_plugins.constraints.inline import (
    clear_words,
    copy_values,
    first_common,
    new_words,
)

from arcwise import AllDifferent
from arcwise_plugins.constraints.difference.hall_sets import cite_hall_set

MAX_SPAN = cython.declare(Int, 1024)


@cython.final
@cython.cclass
class AllDifferentMatching(Propagator):
    """All-different: domain consistency, from a maximum matching."""

    cites = local = True
    serves = "all-different"
    enforces = "domain"
    exact = True
    priority = 10
    idempotent = True

    by_value: AllDifferentValue  # runs first, and knows which variables are open
    hints: Cells  # by place: the value it was last matched to
    chosen: Cells  # the places of the variables in the graph, then the other open ones
    count: Int  # how many are in the graph

    # A node is a value: its distance from `base` or, if values lie far apart, its entry in `nodes`.
    base: Value
    nodes: dict[int, int] | None
    room: Int
    words: Int
    values: Cells  # by node
    rows: Words  # by variable of the graph: its nodes
    matches: Cells  # by variable of the graph
    owners: Cells  # by matched node
    parents: Cells
    queue: Cells
    free: Words
    seen: Words
    graph: Components

    def __init__(self, constraint: AllDifferent, variables: Sequence[int]) -> None:
        self.by_value = AllDifferentValue(constraint, variables)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n = self.by_value.open
        network.post(self.by_value, self.by_value.constraint, self.by_value.variables)
        self.hints = network.allocate(n)
        self.chosen, self.matches = network.allocate(n), network.allocate(n)
        self.parents, self.queue = network.allocate(n), network.allocate(n)
        low: Value = 1
        high: Value = 0
        for i in range(n):
            domain = network.domains + self.by_value.scope[i]
            if domain.size > 1:
                network.watch(self.by_value.scope[i])
                if low > high:
                    low, high = domain.min, domain.max
                low, high = min(low, domain.min), max(high, domain.max)
        self.base, self.nodes = low, None
        if high - low >= max(MAX_SPAN, 2 * n):
            self.nodes = {}
        else:
            self.reserve(network, high - low + 1)
            for node in range(self.room):
                self.values[node] = low + node

    @cython.cfunc
    def reserve(self, network: Network, room: Int) -> None:
        n = len(self.by_value.variables)
        self.room, self.words = room, words_for(room)
        self.values, self.owners = network.allocate(room), network.allocate(room)
        self.free, self.seen = new_words(network, self.words), new_words(network, self.words)
        self.rows, self.graph = new_words(network, n * self.words), Components(network, room, n)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.choose(network):
            return True
        if self.nodes is None:
            for i in range(self.count):
                copy_values(network, self.variable(i), self.base, self.row(i), self.words)
        else:
            self.number_values(network, self.nodes)
        network.stats.tick(self.count * self.words)
        return self.match(network) and self.prune(network)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def variable(self, i: Int) -> Var:
        return self.by_value.scope[self.chosen[i]]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def row(self, i: Int) -> Words:
        return self.rows + i * self.words

    @cython.cfunc
    def choose(self, network: Network) -> cython.bint:
        """Pick the variables that may be in a Hall set, which takes k with at most k values."""
        domains, largest = network.domains, self.by_value.largest_hall_set(network)
        scope, places, n = self.by_value.scope, self.by_value.places, self.by_value.open
        if largest == 0:
            return False
        self.count = 0
        for i in range(n):
            x = scope[places[i]]
            if domains[x].size <= largest and not (
                self.by_value.excepting and self.may_be_excepted(network, x)
            ):
                self.chosen[self.count] = places[i]
                self.count += 1
            else:
                self.chosen[n - 1 - (i - self.count)] = places[i]
        return self.count > 1

    @cython.cfunc
    def may_be_excepted(self, network: Network, x: Var) -> cython.bint:
        for value in self.by_value.excepting:
            if network.has(x, value):
                return True
        return False

    @cython.cfunc
    def number_values(self, network: Network, nodes: dict[int, int]) -> None:
        nodes.clear()
        listed = [network.values(self.variable(i)) for i in range(self.count)]
        for values in listed:
            for value in values:
                nodes.setdefault(value, len(nodes))
        if len(nodes) > self.room:
            self.reserve(network, 2 * len(nodes))
        clear_words(self.rows, self.count * self.words)
        for i in range(self.count):
            for value in listed[i]:
                self.values[nodes[value]] = value
                set_bit(self.row(i), nodes[value])

    @cython.cfunc
    def match(self, network: Network) -> cython.bint:
        clear_words(self.free, self.words)
        for w in range(self.words):
            self.free[w] = ~self.free[w]
        for i in range(self.count):
            hint = self.hints[self.chosen[i]]
            node: Int = hint - self.base if self.nodes is None else self.nodes.get(hint, -1)
            self.matches[i] = -1
            if 0 <= node < self.room and self.row(i)[node >> 6] & self.free[node >> 6] & bit(node):
                self.matches[i], self.owners[node] = node, i
                clear_bit(self.free, node)
        for i in range(self.count):
            if self.matches[i] < 0 and not self.augment(network, i):
                return False
        return True

    @cython.cfunc
    def augment(self, network: Network, start: Int) -> cython.bint:
        """Breadth first, to a variable with a free value; those on the way each move up."""
        clear_words(self.seen, self.words)
        self.queue[0], self.parents[start] = start, -1
        head, tail = 0, 1
        while head < tail:
            i = self.queue[head]
            head += 1
            row = self.row(i)
            node = first_common(row, self.free, self.words)
            if node >= 0:
                clear_bit(self.free, node)
                while i >= 0:
                    self.owners[node], self.hints[self.chosen[i]] = i, self.values[node]
                    self.matches[i], node = node, self.matches[i]
                    i = self.parents[i]
                network.stats.tick(tail * self.words)
                return True
            for w in range(self.words):
                fresh = row[w] & ~self.seen[w]
                self.seen[w] |= fresh
                while fresh:
                    owner = self.owners[(w << 6) + lowest_bit(fresh)]
                    self.queue[tail], self.parents[owner] = owner, i
                    tail += 1
                    fresh &= fresh - 1
        return False

    @cython.cfunc
    def prune(self, network: Network) -> cython.bint:
        words, loose, tight = self.words, self.free, self.queue
        count, before = self.count, -1
        for i in range(count):
            tight[i] = i
        while count != before:  # a value is loose if its owner can move to a loose one
            before = count
            for k in range(count - 1, -1, -1):
                if intersects(self.row(tight[k]), loose, words):
                    set_bit(loose, self.matches[tight[k]])
                    count -= 1
                    tight[k], tight[count] = tight[count], tight[k]
            network.stats.tick(before)
        if count == 0:
            return True
        for k in range(count, self.count):
            if not self.keep(network, tight[k], loose):
                return False
        for i in range(self.count, self.by_value.open):
            for k in range(count):
                if not network.remove(self.variable(i), self.values[self.matches[tight[k]]]):
                    return False
        return self.split(network, tight, count)

    @cython.cfunc
    def split(self, network: Network, tight: Cells, count: Int) -> cython.bint:
        """Cut the Hall set of the tight variables into the smallest ones."""
        graph = self.graph
        for k in range(count):
            node = self.matches[tight[k]]
            graph.rows[node] = self.row(tight[k])
            set_bit(graph.unvisited, node)
        graph.find()
        for k in range(count if graph.count > 1 else 0):
            if not self.keep(network, tight[k], graph.component_of(self.matches[tight[k]])):
                return False
        return True

    @cython.cfunc
    def keep(self, network: Network, i: Int, kept: Words) -> cython.bint:
        for w in range(self.words):
            gone = self.row(i)[w] & ~kept[w]
            while gone:
                if not network.remove(self.variable(i), self.values[(w << 6) + lowest_bit(gone)]):
                    return False
                gone &= gone - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        scope, n = self.by_value.scope, len(self.by_value.variables)
        hints = {scope[i]: self.hints[i] for i in range(n)}
        if atom.x >= 0:  # matched last, so that the set is the one that its value leads to
            hints[atom.x] = hints.pop(atom.x)
        return cite_hall_set(past, hints, self.by_value.excepting)
