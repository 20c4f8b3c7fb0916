"""Circuit: the successors are all different, and make one tour.

A path of fixed successors may not close while a node that must be toured lies outside it. All
such nodes must also lie in one strongly connected component of the possible arcs, and in a
partial circuit the other nodes are left out. Time O(n^2 / 64). Caseau and Laburthe, 1997.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    DIFFERENT,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    has_bit,
    set_bit,
)
from cython.cimports.arcwise_plugins.constraints.components import Components
from cython.cimports.arcwise_plugins.constraints.inline import (
    copy_values,
    new_words,
    to_cells,
)

from arcwise import AllDifferent
from arcwise.plugin import MAX_VALUE


@cython.final
@cython.cclass
class SingleTour(Propagator):
    """Circuit: all-different, no subtour, and one strongly connected component."""

    cites = local = True
    serves = "circuit"
    enforces = "value"
    priority = 11

    variables: Sequence[int]
    n: Int
    start: Value
    partial: cython.bint
    successors: Cells
    entered: Cells  # by node: whether a fixed arc from another node enters it
    reached: Cells
    graph: Components

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.n = variables, len(variables)
        self.start, self.partial = constraint.start, constraint.partial

    @staticmethod
    def accepts(constraint: Any) -> bool:
        return bool(abs(constraint.start) < MAX_VALUE)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n = self.n
        network.enforce(AllDifferent(list(map(network.variable, self.variables))))
        self.successors, self.entered = to_cells(network, self.variables), network.allocate(n)
        self.graph, self.reached = Components(network, n, n), network.allocate(n)
        rows = new_words(network, n * self.graph.words)
        for node in range(n):
            self.graph.rows[node] = rows + node * self.graph.words
            network.watch(self.successors[node])

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        n, start, graph = self.n, self.start, self.graph
        required, anchor = 0, -1
        movers: Int = 0
        for node in range(n):
            x = self.successors[node]
            if not (network.set_min(x, start) and network.set_max(x, start + n - 1)):
                return False
            if not self.partial and n > 1 and not network.remove(x, start + node):
                return False
            copy_values(network, x, start, graph.rows[node], graph.words)
            stays = has_bit(graph.rows[node], node)
            if not stays:
                required, anchor = required + 1, node
            movers += network.domains[x].size > stays
        if self.partial and movers < 2:
            return False
        network.stats.tick(n * graph.words)
        return anchor < 0 or (
            self.keep_paths_open(network, required) and self.connect(network, anchor)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def following(self, network: Network, node: Int) -> Int:
        """The fixed successor of a node, or -1."""
        domain = network.domains + self.successors[node]
        return domain.min - self.start if domain.size == 1 else -1

    @cython.cfunc
    def keep_paths_open(self, network: Network, required: Int) -> cython.bint:
        for node in range(self.n):
            self.entered[node] = False
        for node in range(self.n):
            following = self.following(network, node)
            if following >= 0:
                if self.entered[following]:
                    return False
                self.entered[following] = True
        for first in range(self.n):
            if self.entered[first] or self.following(network, first) < 0:
                continue
            last, inside = first, 0
            for _ in range(self.n):
                inside += not has_bit(self.graph.rows[last], last)
                if self.following(network, last) < 0:
                    break
                last = self.following(network, last)
            if inside < required:
                x = self.successors[last]
                size = network.domains[x].size
                network.stamp(last)
                if not network.remove(x, self.start + first):
                    return False
                if size > 1 and network.domains[x].size == 1:
                    return True  # two paths have joined: start afresh when woken
        return True

    @cython.cfunc
    def connect(self, network: Network, anchor: Int) -> cython.bint:
        graph = self.graph
        for node in range(self.n):
            set_bit(graph.unvisited, node)
        graph.find()
        for node in range(self.n if graph.count > 1 else 0):
            outside: cython.bint = graph.numbers[node] != graph.numbers[anchor]
            network.stamp(node)
            if outside and not network.fix(self.successors[node], self.start + node):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The tour was trapped among some nodes: those reached from the note, or the anchor."""
        past.suppose_not(atom)
        anchor = self.n - 1
        while anchor >= 0 and not self.was_required(past, anchor):
            anchor -= 1
        return anchor >= 0 and (self.cite_trap(past, note) or self.cite_trap(past, anchor))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def was_required(self, past: Past, node: Int) -> cython.bint:
        return not (self.partial and past.contains(self.successors[node], self.start + node))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_trap(self, past: Past, first: Int) -> cython.bint:
        n, start, successors, inside = self.n, self.start, self.successors, self.entered
        if not self.was_required(past, first):
            return False
        for node in range(n):
            inside[node] = node == first
        self.reached[0] = first
        count: Int = 1
        done: Int = 0
        while done < count:
            x, done = successors[self.reached[done]], done + 1
            for node in range(max(past.low(x) - start, 0), min(past.high(x) - start + 1, n)):
                if not inside[node] and past.contains(x, start + node):
                    inside[node], self.reached[count] = True, node
                    count += 1
        missed = n - 1
        while missed >= 0 and (inside[missed] or not self.was_required(past, missed)):
            missed -= 1
        if missed < 0:
            return False
        if self.partial:
            past.cite(successors[first], DIFFERENT, start + first)
            past.cite(successors[missed], DIFFERENT, start + missed)
        for i in range(count):
            x = successors[self.reached[i]]
            if past.is_fixed(x):
                past.cite_value(x)
                continue
            for node in range(n):
                if not inside[node]:
                    past.cite(x, DIFFERENT, start + node)
        return True
