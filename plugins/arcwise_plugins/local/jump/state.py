"""The value of every node under the present assignment, kept up to date move by move.

A move is tried by `begin`, `change` and `propagate`, and then there is a `commit` or an `undo`.
It costs only the nodes that it reaches, each evaluated once, after its inputs.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Value, Var
from cython.cimports.arcwise_plugins.local.jump.graph import Graph
from cython.cimports.arcwise_plugins.local.jump.measures import Measure
from cython.cimports.arcwise_plugins.local.jump.nodes import (
    DEFINED,
    ELEMENT,
    FLOOR_QUOTIENT,
    IS_NONZERO,
    LEAST,
    LOOKUP,
    MEASURED,
    PRODUCT,
    QUOTIENT,
    SUM,
    has_total,
    of_total,
    zeroed,
)


class State:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.nodes, self.work = graph, graph.nodes, 0
        self._memory: list[Any] = []
        memory, live = self._memory, graph.order.size
        self.violated, self._slots = zeroed(memory, live), zeroed(memory, live)
        self.touched, self._heap = zeroed(memory, live), zeroed(memory, live)
        self.violated_count = self.touched_count = self._heap_size = self._told_count = 0
        self.first_use, self.is_flat = zeroed(memory, graph.size + 1), zeroed(memory, graph.size)
        places: Int = 0
        for rank in range(live):
            node = self.nodes + graph.order.items[rank]
            self.is_flat[graph.order.items[rank]] = True
            places += node.count if node.kind == MEASURED else 0
            for i in range(node.first, node.first + node.count):
                self.first_use[graph.inputs.items[i]] += 1
                if not (node.is_root and has_total(node.kind)):
                    self.is_flat[graph.inputs.items[i]] = False
        for number in range(graph.size):
            self.first_use[number + 1] += self.first_use[number]
        uses: Int = self.first_use[graph.size]
        self.users, self.use_factors = zeroed(memory, uses), zeroed(memory, uses)
        self._told = zeroed(memory, 2 * places)
        for rank in range(live - 1, -1, -1):
            node = self.nodes + graph.order.items[rank]
            for i in range(node.first, node.first + node.count):
                self.first_use[graph.inputs.items[i]] -= 1
                use: Int = self.first_use[graph.inputs.items[i]]
                self.users[use] = graph.order.items[rank]
                self.use_factors[use] = graph.factors.items[i]
        graph.network.stats.tick(10 * (uses + live))

    def recompute(self) -> cython.int:
        """From the values of the free variables alone."""
        graph = self.graph
        self.violated_count, self.is_torn = 0, True
        for rank in range(graph.order.size):
            number: Int = graph.order.items[rank]
            node = self.nodes + number
            node.total, self._slots[rank] = node.constant, 0
            for i in range(node.first, node.first + node.count):
                value: Value = self.nodes[graph.inputs.items[i]].value
                if has_total(node.kind):
                    node.total += graph.factors.items[i] * value
                elif node.kind == MEASURED:
                    self.measure(number).assign(i - node.first, value)
                    graph.network.stats.tick(node.count >> 4)
            if node.kind >= SUM:
                node.value = self._evaluate(number)
            if node.is_root:
                self.file(number)
            graph.network.stats.tick(self.work + 8 + 2 * node.count)
            self.work = 0
        self.is_torn = False
        return 0

    def price(self, x: Var, value: Value) -> cython.double:
        """By how much a move would change the weighted sum of the violations."""
        change: cython.double = 0
        if not self.is_flat[x]:
            self.begin()
            self.change(x, value)
            change = self.propagate()
            self.undo()
            return change
        step: Int = value - self.nodes[x].value
        for use in range(self.first_use[x], self.first_use[x + 1]):
            root = self.nodes + self.users[use]
            after = of_total(root.kind, root.total + self.use_factors[use] * step)
            change += root.weight * (after - root.value)
        self.work += 5 + 2 * (self.first_use[x + 1] - self.first_use[x])
        return change

    def begin(self) -> cython.void:
        self.graph.passes, self.is_torn = self.graph.passes + 1, True
        self.touched_count = self._heap_size = self._told_count = 0

    def change(self, node: Int, value: Value) -> cython.int:
        """Give a node another value, at most once in a move, and tell those that use it."""
        if self.nodes[node].mark != self.graph.passes:
            self._touch(node)
        step: Int = value - self.nodes[node].value
        self.nodes[node].value = value
        for use in range(self.first_use[node], self.first_use[node + 1]):
            number: Int = self.users[use]
            user = self.nodes + number
            if user.mark != self.graph.passes:
                self._touch(number)
            if has_total(user.kind):
                user.total += self.use_factors[use] * step
            elif user.kind == MEASURED:
                self._told[self._told_count], self._told[self._told_count + 1] = use, value - step
                self._told_count += 2
                self.measure(number).assign(self.use_factors[use], value)
        self.work += 4 + 3 * (self.first_use[node + 1] - self.first_use[node])
        return 0

    def propagate(self) -> cython.double:
        """Evaluate what the changes reach, and give the price of the move."""
        while self._heap_size:
            number: Int = self.graph.order.items[self._pop()]
            value = self._evaluate(number)
            if value != self.nodes[number].value:
                self.change(number, value)
            self.work += 12
        change: cython.double = 0
        for i in range(self.touched_count):
            root = self.nodes + self.touched[i]
            if root.is_root:
                root.value = self._evaluate(self.touched[i])
                change += root.weight * (root.value - root.old_value)
        self.work += 4 * self.touched_count
        return change

    def undo(self) -> cython.int:
        for i in range(self.touched_count):
            node = self.nodes + self.touched[i]
            node.value, node.total = node.old_value, node.old_total
        while self._told_count:
            self._told_count -= 2
            use: Int = self._told[self._told_count]
            old: Value = self._told[self._told_count + 1]
            self.measure(self.users[use]).assign(self.use_factors[use], old)
            self.work += 10
        self.is_torn = False
        return 0

    def commit(self) -> cython.void:
        for i in range(self.touched_count):
            if self.nodes[self.touched[i]].is_root:
                self.file(self.touched[i])
        self.is_torn = False

    def file(self, root: Int) -> cython.void:
        """List a root among the violated, or strike it out, as its value says."""
        node = self.nodes + root
        slot: Int = self._slots[node.rank]  # counted from 1
        if node.value > 0 and not slot:
            self.violated[self.violated_count] = root
            self.violated_count += 1
            self._slots[node.rank] = self.violated_count
        elif node.value <= 0 and slot:
            self.violated_count -= 1
            last: Int = self.violated[self.violated_count]
            self.violated[slot - 1], self._slots[self.nodes[last].rank] = last, slot
            self._slots[node.rank] = 0

    def measure(self, node: Int) -> Measure:
        return cython.cast(Measure, self.graph.measures[self.nodes[node].data])

    def _evaluate(self, number: Int) -> Int:
        node, nodes = self.nodes + number, self.nodes
        if node.kind <= IS_NONZERO:
            return of_total(node.kind, node.total)
        if node.kind == DEFINED:
            return self.graph.domains.at_most(number, node.total)
        if node.kind == LOOKUP:
            entries = self.graph.entries.items + node.data  # their number comes first
            return entries[1 + max(0, min(node.total, entries[0] - 1))]
        if node.kind == MEASURED:
            measure = self.measure(number)
            value: Int = measure.measure()
            self.work, measure.work = self.work + measure.work + 5, 0
            return value
        inputs = self.graph.inputs.items + node.first
        value = nodes[inputs[0]].value
        if node.kind == ELEMENT:
            return nodes[inputs[1 + max(0, min(value, node.count - 2))]].value
        if node.kind == PRODUCT:
            return value * nodes[inputs[1]].value
        if node.kind in (QUOTIENT, FLOOR_QUOTIENT):
            divisor: Int = nodes[inputs[1]].value
            rounds_up: cython.bint = node.kind == QUOTIENT and (value < 0) != (divisor < 0)
            return -(-value // divisor) if rounds_up else value // divisor
        for i in range(1, node.count):
            other: Int = nodes[inputs[i]].value
            value = min(value, other) if node.kind == LEAST else max(value, other)
        self.work += node.count
        return value

    def _touch(self, number: Int) -> cython.void:
        """Save a node for `undo`, and queue it by its rank if others wait for its value."""
        node = self.nodes + number
        node.mark, node.old_value, node.old_total = self.graph.passes, node.value, node.total
        self.touched[self.touched_count] = number
        self.touched_count += 1
        if node.is_root or node.kind < SUM:
            return
        at: Int = self._heap_size
        self._heap_size += 1
        while at and self._heap[(at - 1) >> 1] > node.rank:
            self._heap[at] = self._heap[(at - 1) >> 1]
            at = (at - 1) >> 1
        self._heap[at] = node.rank

    def _pop(self) -> Int:
        heap = self._heap
        self._heap_size -= 1
        least: Int = heap[0]
        last: Int = heap[self._heap_size]
        at: Int = 0
        while 2 * at + 1 < self._heap_size:
            child: Int = 2 * at + 1
            if child + 1 < self._heap_size and heap[child + 1] < heap[child]:
                child += 1
            if heap[child] >= last:
                break
            heap[at], at = heap[child], child
        heap[at] = last
        return least
