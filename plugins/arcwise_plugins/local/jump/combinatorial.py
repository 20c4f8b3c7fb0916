"""How far all-different, a table, an automaton and a circuit are from holding."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Value
from cython.cimports.arcwise_plugins.local.jump.graph import Graph
from cython.cimports.arcwise_plugins.local.jump.measures import Measure
from cython.cimports.arcwise_plugins.local.jump.nodes import zeroed

from arcwise import Rows

STAR = cython.declare(Int, Rows.STAR)
_MOST_REMEMBERED = 4096


@cython.final
@cython.cclass
class Repeats(Measure):
    """All-different: how many terms repeat the value of an earlier one."""

    low: Value
    span: Int  # 0 if the values are too far apart to tally
    tally: Cells  # by value
    places: Cells  # by value: the exclusive or of those that have it
    excepted: Cells
    excepted_count: Int
    repeats: Int
    are_wrong: cython.bint  # false where they are only counted

    def __init__(
        self, graph: Graph, operands: list[Any], excepted: list[Any], are_wrong: bool = True
    ) -> None:
        Measure.__init__(self, graph, operands)
        graph.nodes[self.node].high, self.are_wrong = self.arity - 1, are_wrong
        low: Any = min([graph.nodes[node].low for node in operands])
        high: Any = max([graph.nodes[node].high for node in operands])
        self.low, self.span = low, high - low + 1 if high - low < 16 * self.arity + 256 else 0
        self.tally, self.places = zeroed(self.memory, self.span), zeroed(self.memory, self.span)
        self.excepted, self.excepted_count = zeroed(self.memory, len(excepted)), len(excepted)
        for i in range(self.excepted_count):
            self.excepted[i] = excepted[i]
        for place in range(self.arity):
            self.values[place] = self.low
            self.places[0] ^= place
        self.tally[0] = self.arity
        self.repeats = self.arity - 1 if self.holders(self.low) else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def holders(self, value: Value) -> Int:
        """How many terms have a value; none if it may repeat."""
        for i in range(self.excepted_count):
            if self.excepted[i] == value:
                return 0
        if self.span:
            return self.tally[value - self.low] if 0 <= value - self.low < self.span else 0
        count: Int = 0
        for place in range(self.arity):
            if self.values[place] == value:
                count += 1
        self.work += self.arity
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def assign(self, place: Int, value: Value) -> cython.int:
        old: Value = self.values[place]
        if value == old:
            return 0
        if self.holders(old) > 1:
            self.repeats -= 1
        if self.holders(value) > 0:
            self.repeats += 1
        if self.span:
            self.tally[old - self.low] -= 1
            self.tally[value - self.low] += 1
            self.places[old - self.low] ^= place
            self.places[value - self.low] ^= place
        self.values[place] = value
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        return self.repeats

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def blames(self, place: Int) -> cython.bint:
        return not self.are_wrong or self.holders(self.values[place]) > 1

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def suggest(self, place: Int) -> Value:
        """An unused value or, if repeats may be wanted, a used one."""
        if not self.are_wrong:
            return self.values[self.stats.draw(self.arity)]
        start = self.stats.draw(self.span + 1)
        for i in range(self.span if self.repeats else 0):
            self.work += 1
            at: Int = start + i if start + i < self.span else start + i - self.span
            if not self.tally[at]:
                return self.low + at
        return self.values[place]

    @cython.cfunc
    @cython.exceptval(check=False)
    def holder(self, value: Value) -> Int:
        return self.places[value - self.low] if self.span and self.holders(value) == 1 else -1


@cython.final
@cython.cclass
class NearestRow(Measure):
    """A table: the Hamming distance to an allowed row, or 1 on a forbidden one."""

    cells: Cells
    length: Int
    allowed: cython.bint
    lows: Cells
    strides: Cells
    known: Cells  # by tuple: its distance plus 1, or 0. NULL if there are too many tuples

    def __init__(
        self, graph: Graph, operands: list[Any], table: Any, shared: dict[Any, Any]
    ) -> None:
        Measure.__init__(self, graph, operands)
        rows, self.allowed = table.rows, table.allowed
        address: cython.size_t = rows.cells.buffer_info()[0]
        self.cells, self.length = cython.cast(Cells, address), len(rows.cells)
        self.lows = zeroed(self.memory, 2 * self.arity)
        self.strides = self.lows + self.arity
        tuples: Any = 1
        key = [rows, table.allowed]
        self.memory.append(rows)
        for place in range(self.arity):
            node = graph.nodes + cython.cast(Int, operands[place])
            self.lows[place], self.strides[place] = node.low, tuples
            key += node.low, node.high
            tuples *= node.high - node.low + 1
            if tuples > _MOST_REMEMBERED:
                return
        first: NearestRow = shared.setdefault(tuple(key), self)
        self.known = zeroed(self.memory, tuples) if first is self else first.known
        if first is not self:
            self.memory.append(first)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        if self.known == cython.NULL:
            return self.scan()
        index: Int = 0
        for place in range(self.arity):
            index += (self.values[place] - self.lows[place]) * self.strides[place]
        self.work += self.arity
        if not self.known[index]:
            self.known[index] = self.scan() + 1
        return self.known[index] - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def scan(self) -> Int:
        least: Int = self.arity if self.allowed else 1
        start: Int = 0
        while least and start < self.length:
            distance: Int = 0
            for place in range(self.arity):
                self.work += 1
                cell: Int = self.cells[start + place]
                if cell != self.values[place] and cell != STAR:
                    distance += 1
                    if distance == least:
                        break
            least = distance
            start += self.arity
        return least if self.allowed else 1 - least


@cython.final
@cython.cclass
class NearestWord(Measure):
    """An automaton: the Hamming distance to a word that it accepts, by dynamic programming."""

    arcs: Cells  # from, letter, to. State 0 is the start
    arc_count: Int
    states: Int
    finals: list[Any]
    distances: Cells  # by state, before a letter and after it

    def __init__(self, graph: Graph, operands: list[Any], regular: Any) -> None:
        Measure.__init__(self, graph, operands)
        number = {regular.start: 0}
        self.arc_count = len(regular.transitions)
        self.arcs = zeroed(self.memory, 3 * self.arc_count)
        for i, (source, letter, target) in enumerate(regular.transitions):
            arc = self.arcs + 3 * cython.cast(Int, i)
            arc[0] = number.setdefault(source, len(number))
            arc[1] = graph.network.encode(letter)
            arc[2] = number.setdefault(target, len(number))
        self.finals = [number[state] for state in regular.finals if state in number]
        self.states = len(number)
        self.distances = zeroed(self.memory, 2 * self.states)
        self.stats.tick(100 * self.arc_count)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        before, after = self.distances, self.distances + self.states
        least: Int = self.arity + 1
        for state in range(self.states):
            before[state] = least if state else 0
        for place in range(self.arity):
            for state in range(self.states):
                after[state] = least
            for i in range(self.arc_count):
                arc = self.arcs + 3 * i
                distance: Int = before[arc[0]] + (0 if arc[1] == self.values[place] else 1)
                after[arc[2]] = min(after[arc[2]], distance)
            before, after = after, before
        self.work += self.arity * (self.arc_count + self.states)
        for final in self.finals:
            least = min(least, before[cython.cast(Int, final)])
        return least


@cython.final
@cython.cclass
class Subtours(Measure):
    """A circuit through all the nodes, given that successors differ: its cycles but one."""

    start: Value
    walks: Cells  # by node: the walk that met it first

    def __init__(self, graph: Graph, operands: list[Any], start: Value) -> None:
        Measure.__init__(self, graph, operands)
        self.start, self.walks = start, zeroed(self.memory, self.arity)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def measure(self) -> Int:
        cycles: Int = 0
        for node in range(self.arity):
            self.walks[node] = -1
        for first in range(self.arity):
            at: Int = first
            while 0 <= at < self.arity and self.walks[at] < 0:
                self.walks[at] = first
                at = self.values[at] - self.start
            if not 0 <= at < self.arity:
                cycles += 2  # a successor that is no node is wrong, even with no cycle at all
            elif self.walks[at] == first:
                cycles += 1
        self.work += 4 * self.arity
        return cycles - 1
