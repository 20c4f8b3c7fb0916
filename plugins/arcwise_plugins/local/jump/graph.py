"""A model as a graph of functions, from its variables up to the violations of its constraints.

Every node knows bounds of its value. One whose arithmetic might leave 64 bits is refused with an
`OverflowError` as it is made, so the search itself never has to check.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Network, Vector
from cython.cimports.arcwise_plugins.local.jump.domains import Domains
from cython.cimports.arcwise_plugins.local.jump.nodes import (
    CONSTANT,
    DISTANCE,
    EXCESS,
    FREE,
    IS_AT_MOST,
    SUM,
    Node,
    Nodes,
    magnitude,
    of_total,
    push,
)
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memset

LARGEST = cython.declare(cython.double, 2.2e18)  # four such numbers add up within 64 bits


class Graph:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        nodes: Nodes
        size: int
        passes: int
        inputs: Vector
        factors: Vector
        entries: Vector
        roots: Vector
        order: Vector
        _pending: Vector
        _room: int

    def __init__(self, network: Network) -> None:
        self.network, self.domains = network, Domains(network)
        self.variable_count, self.goal = network.variable_count, -1
        self.measures: list[Any] = []
        self._constants: dict[int, int] = {}
        for x in range(self.variable_count):
            domain = network.domains + x
            self.add(FREE if domain.size > 1 else CONSTANT, domain.min, domain.max)

    def __dealloc__(self) -> None:
        free(self.nodes)
        free(self.inputs.items)
        free(self.factors.items)
        free(self.entries.items)
        free(self.roots.items)
        free(self.order.items)
        free(self._pending.items)

    def add(self, kind: cython.int, low: Int, high: Int) -> Int:
        """A new node, as yet without inputs."""
        network = self.network
        if self.size == self._room:
            room: Int = 2 * self._room + 64
            wanted: Int = room * cython.sizeof(Node)
            network.context.limits.require("memory", network.stats.memory + wanted, "local search")
            nodes: Nodes = cython.cast(Nodes, realloc(self.nodes, wanted))
            if nodes == cython.NULL:
                raise MemoryError
            self.nodes, self._room = nodes, room
        network.stats.tick(30)
        node = self.nodes + self.size
        memset(node, 0, cython.sizeof(Node))
        node.kind, node.first = kind, self.inputs.size
        node.value, node.low, node.high = low, low, high
        self.size += 1
        return self.size - 1

    def feed(self, node: Int, source: Int, factor: Int) -> cython.int:
        """Give one more input to the node whose inputs are the last."""
        push(cython.address(self.inputs), source)
        push(cython.address(self.factors), factor)
        self.nodes[node].count += 1
        return self.network.stats.tick(10)

    def constant(self, value: Any) -> Int:
        node = self._constants.get(value)
        if node is None:
            if magnitude(value) > LARGEST:
                raise OverflowError
            node = self._constants[value] = self.add(CONSTANT, value, value)
        return node

    def operation(self, kind: cython.int, operands: list[Any], low: Int, high: Int) -> Int:
        node = self.add(kind, low, high)
        for place in range(len(operands)):
            self.feed(node, operands[place], place)
        return node

    def require(self, violation: Int) -> cython.int:
        """Make a root of a node that nothing else uses, or of a constant."""
        if self.nodes[violation].high > 0:
            if self.nodes[violation].kind == CONSTANT:
                violation = self.add(CONSTANT, 1, 1)
            push(cython.address(self.roots), violation)
        return 0

    # A function of a total is made by `begin`, a `term` for each input, and `end`.

    def begin(self, constant: Int) -> cython.int:
        self._pending.size, self._constant = 0, constant
        return 0

    def term(self, node: Int, factor: Int) -> cython.int:
        push(cython.address(self._pending), node)
        return push(cython.address(self._pending), factor)

    def end(self, kind: cython.int, flatten: cython.bint = True) -> Int:
        """The node, or a simpler one with the same value."""
        made = self.total(kind, flatten)
        node = self.nodes + made
        low: Int = node.low
        high: Int = node.high
        if kind == SUM:
            if node.count == 1 and node.constant == 0 and self.factors.items[node.first] == 1:
                self.size -= 1
                return self.inputs.items[node.first]
        elif kind == EXCESS:
            node.low, node.high = max(low, 0), max(high, 0)
        elif kind == DISTANCE:
            node.low, node.high = max(low, -high, 0), max(-low, high)
        elif low == high or low > 0 or high < 0 or (kind == IS_AT_MOST and high == 0):
            node.low = node.high = of_total(kind, low)
        else:
            node.low, node.high = 0, 1
        if node.low < node.high:
            return made
        self.size -= 1
        return self.constant(node.low)

    def total(self, kind: cython.int, flatten: cython.bint) -> Int:
        """A new node in any case, with the bounds of its total."""
        made = self.add(kind, 0, 0)
        self._gather(made, flatten)
        node = self.nodes + made
        node.low = node.high = node.constant
        kept: Int = node.first
        for i in range(node.first, node.first + node.count):
            source = self.nodes + self.inputs.items[i]
            factor: Int = self.factors.items[i]
            if factor:
                self.inputs.items[kept], self.factors.items[kept] = self.inputs.items[i], factor
                node.low += factor * (source.low if factor > 0 else source.high)
                node.high += factor * (source.high if factor > 0 else source.low)
                kept += 1
        self.inputs.size = self.factors.size = kept
        node.count = kept - node.first
        return made

    def pair(self, kind: cython.int, left: Int, right: Int, constant: Int) -> Int:
        """A function of `left - right + constant`."""
        self.begin(constant)
        self.term(left, 1)
        self.term(right, -1)
        return self.end(kind)

    def restate(self, kind: cython.int, node: Int, sign: Int, shift: Int) -> Int:
        """A function of `sign * total + shift`, for the total of another node."""
        source = self.nodes + node
        self.begin(sign * source.constant + shift)
        for i in range(source.first, source.first + source.count):
            self.term(self.inputs.items[i], sign * self.factors.items[i])
        return self.end(kind)

    def _gather(self, node: Int, flatten: cython.bint) -> cython.int:
        """Fold the constants, merge repeated inputs and, if asked, multiply out inner sums.

        A sum is opened once only, as sums that share their parts may double at each level.
        """
        pending = cython.address(self._pending)
        reach: cython.double = magnitude(self._constant)
        self.nodes[node].constant = self._constant
        # With some room to spare, a part of a flat sum is never refused, however floats round.
        limit: cython.double = 0.9 * LARGEST if flatten else LARGEST
        self.passes += 1
        while pending.size and reach <= limit:
            pending.size -= 2
            number: Int = pending.items[pending.size]
            factor: Int = pending.items[pending.size + 1]
            source = self.nodes + number
            size: cython.double = magnitude(factor)
            if flatten and source.kind == SUM and source.mark != self.passes:
                source.mark, source.rank = self.passes, -1
                reach += size * magnitude(source.constant)
                if reach > limit:
                    break
                self.nodes[node].constant += factor * source.constant
                for i in range(source.first, source.first + source.count):
                    if size * magnitude(self.factors.items[i]) > limit:
                        raise OverflowError
                    self.term(self.inputs.items[i], factor * self.factors.items[i])
                continue
            reach += size * max(magnitude(source.low), magnitude(source.high), 1.0)
            if reach > limit:
                break
            if source.kind == CONSTANT:
                self.nodes[node].constant += factor * source.low
            elif source.mark == self.passes and source.rank >= 0:
                self.factors.items[source.rank] += factor
            else:  # until the graph is sorted, the rank is free to say where an input went
                source.mark, source.rank = self.passes, self.inputs.size
                self.feed(node, number, factor)
        if reach > limit:
            raise OverflowError
        return 0
