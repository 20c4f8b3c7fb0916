"""The live binary relations: one bit matrix per arc, shared with equal ones until written."""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import (
    Arc,
    ArcPtr,
    ArcState,
    Cells,
    Int,
    Position,
    Value,
    Var,
    Word,
    Words,
    allows,
    bit,
    first_position,
    has_position,
    lowest_bit,
    next_position,
    position_of,
    reverse,
    set_bit,
    supports,
)
from cython.cimports.arcwise.engine.domains import Domains
from cython.cimports.arcwise.engine.trail import resize
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memcpy

from arcwise.errors import TooLargeError
from arcwise.model.expression import Variable

_MAX_GRID_VARIABLES = 2048


class Relations(Domains):
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        arcs: ArcPtr
        arc_count: int
        _arc_room: int
        _building: bool

    def __init__(self, variables: Iterable[Variable], context: Any) -> None:
        Domains.__init__(self, variables, context)
        self._matrices: list[bytes] = []
        self._universal: dict[tuple[int, int], bytes] = {}
        self._arc_table: dict[int, int] = {}
        if self.variable_count <= _MAX_GRID_VARIABLES:
            cells = calloc(self.variable_count * self.variable_count + 1, cython.sizeof(cython.int))
            self._arc_grid = cython.cast(cython.p_int, cells)

    def __dealloc__(self) -> None:
        free(self.arcs)
        free(self._arc_grid)

    def neighbours(self, x: Var) -> list[int]:
        domain = self._domain(x)
        self.stats.tick(200 + domain.degree)
        return [self.arcs[domain.arcs[i]].target for i in range(domain.degree)]

    def pairs(self, x: Var, y: Var) -> list[tuple[int, int]]:
        """The pairs of current values that the relation allows. No check is counted."""
        arc = self.arc_between(x, y)
        if arc < 0:
            cells: int = self.size(x)
            cells *= self.size(y)
            self.context.limits.require("expansion", cells, "listing pairs")
            return [(v, w) for v in self.values(x) for w in self.values(y)]
        source, target, found = self.domains + x, self.domains + y, []
        a = first_position(source)
        while a >= 0:
            b = first_position(target)
            while b >= 0:
                if allows(self.arcs + arc, a, b):
                    found.append((source.values[a], target.values[b]))
                b = next_position(target, b)
            a = next_position(source, a)
        return found

    def tightened_edges(self) -> list[tuple[int, int]]:
        """The pairs of variables whose relation may have lost pairs since the start."""
        arcs = self.arcs
        return [
            (arcs[arc].source, arcs[arc].target)
            for arc in range(0, self.arc_count, 2)
            if arcs[arc].active and arcs[arc].owned
        ]

    def arc_between(self, x: Var, y: Var) -> Arc:
        """The arc from x to y, or -1 if they are not neighbours."""
        arc = self._known_arc(x, y)
        return arc if arc >= 0 and self.arcs[arc].active else -1

    def connect(self, x: Var, y: Var) -> Arc:
        """The arc from x to y, added with a relation that allows everything if need be."""
        arc = self._known_arc(x, y)
        if arc >= 0 and self.arcs[arc].active:
            return arc
        self._require_unlocked()
        if x == y or x >= self.variable_count or y >= self.variable_count:
            raise ValueError("a relation joins two different variables of the problem")
        if self.is_wide(x) or self.is_wide(y):
            names = f"{self.variable(x)} and {self.variable(y)}"
            raise TooLargeError(f"the domains of {names} are too wide for a relation")
        if arc < 0:
            arc = self._add_edge(x, y, self._all_pairs(x, y), self._all_pairs(y, x))
        self._activate(arc)
        self._activate(reverse(arc))
        self.stats.edges_added += 1
        if self._bus.announcer is not None:
            self._bus.announcer.relation_changed(x, y, True)
        self._bus.relation_changed(x, y, True)
        return arc

    def compatible(self, x: Var, v: Value, y: Var, w: Value) -> cython.bint:
        arc = self.arc_between(x, y)
        self.stats.tick(20)
        if arc < 0:
            return True
        self.stats.checks += 1
        a, b = position_of(self.domains + x, v), position_of(self.domains + y, w)
        return a >= 0 and b >= 0 and allows(self.arcs + arc, a, b)

    def forbid(self, x: Var, v: Value, y: Var, w: Value) -> cython.bint:
        self._require_unlocked()
        if not (self.contains(x, v) and self.contains(y, w)):
            return False
        arc = self.connect(x, y)
        a, b = position_of(self.domains + x, v), position_of(self.domains + y, w)
        return self.forbid_pair(arc, a, b)

    def forbid_pair(self, arc: Arc, a: Position, b: Position) -> cython.bint:
        """Remove one pair, and its transpose. True if it was there."""
        if not allows(self.arcs + arc, a, b):
            return False
        self._drop_pairs(arc, a, b >> 6, bit(b))
        return self._relation_changed(arc)

    def keep_supports(self, arc: Arc, a: Position, kept: Words) -> cython.bint:
        """Remove the pairs of a with current values outside `kept`. True if any went."""
        target = self.domains + self.arcs[arc].target
        changed = False
        for w in range(target.words):
            gone = supports(self.arcs + arc, a)[w] & target.bits[w] & ~kept[w]
            if gone:
                self._drop_pairs(arc, a, w, gone)
                changed = True
        return changed and self._relation_changed(arc)

    def relate(self, x: Var, y: Var, rows: bytes, columns: bytes) -> None:
        """For a tabulator: give x and y a relation, as a bit matrix and its transpose."""
        if not self._building or self._known_arc(x, y) >= 0:
            raise RuntimeError("a pair of variables gets its matrix once, as the network is built")
        arc = self._add_edge(x, y, rows, columns)
        self._activate(arc)
        self._activate(reverse(arc))

    def _add_edge(self, x: Var, y: Var, rows: bytes, columns: bytes) -> Arc:
        arc = self.arc_count
        if arc == self._arc_room:
            size: Int = cython.sizeof(ArcState)
            self.context.limits.require("memory", 2 * arc * size, "the constraint graph")
            moved = self.trail.move(self.arcs, arc * size, (2 * arc + 16) * size)
            self.arcs, self._arc_room = cython.cast(ArcPtr, moved), 2 * arc + 16
        for matrix in (rows, columns):
            self._matrices.append(matrix)
            state = self.arcs + self.arc_count
            state.source, state.target, state.words = x, y, self.domains[y].words
            state.rows = cython.cast(Words, cython.cast(cython.p_char, matrix))
            if self._arc_grid != cython.NULL:
                self._arc_grid[x * self.variable_count + y] = self.arc_count + 1
            else:
                self._arc_table[x * self.variable_count + y] = self.arc_count
            self.arc_count += 1
            x, y = y, x
        return arc

    def _activate(self, arc: Arc) -> None:
        domain = self.domains + self.arcs[arc].source
        if domain.degree == domain.arc_room:
            room = 2 * domain.degree + 2
            domain.arcs = cython.cast(Cells, resize(domain.arcs, 8 * domain.degree, 8 * room))
            domain.arc_room = room
        domain.arcs[domain.degree] = arc
        self.trail.write(cython.address(domain.degree), domain.degree + 1)
        self.trail.write(cython.address(self.arcs[arc].active), True)

    def _known_arc(self, x: Var, y: Var) -> Arc:
        count = self.variable_count
        if not (0 <= x < count and 0 <= y < count):
            self._domain(x)
            self._domain(y)
            return -1
        if self._arc_grid != cython.NULL:
            return self._arc_grid[x * count + y] - 1
        return self._arc_table.get(x * count + y, -1)

    def _drop_pairs(self, arc: Arc, a: Position, w: Int, gone: Word) -> cython.int:
        forward, backward = self.arcs + arc, self.arcs + reverse(arc)
        source, target = self.domains + forward.source, self.domains + forward.target
        if not forward.owned:
            for side in range(2):
                state = self.arcs + (arc ^ side)
                count = self.domains[state.source].capacity * state.words
                copy = self._root_arena.allocate(count)
                memcpy(copy, state.rows, 8 * count)
                state.rows, state.owned = cython.cast(Words, copy), True
        cell = supports(forward, a) + w
        self.trail.write_word(cell, cell[0] & ~gone)
        while gone:
            b = (w << 6) + lowest_bit(gone)
            gone &= gone - 1
            cell = supports(backward, b) + (a >> 6)
            self.trail.write_word(cell, cell[0] & ~bit(a))
            self.stats.pairs_removed += has_position(source, a) and has_position(target, b)
            if self._bus.wants_pairs:
                x, y = forward.source, forward.target
                self._bus.pair_removed(x, source.values[a], y, target.values[b])
            if self._bus.announcer is not None:
                self._bus.announcer.pair_removed(source.values[a], target.values[b])
        return 0

    def _relation_changed(self, arc: Arc) -> cython.bint:
        x, y = self.arcs[arc].source, self.arcs[arc].target
        if self._bus.announcer is not None:
            self._bus.announcer.relation_changed(x, y, False)
        self._bus.relation_changed(x, y, False)
        return True

    def _all_pairs(self, x: Var, y: Var) -> bytes:
        shape = self.domains[x].capacity, self.domains[y].capacity
        if shape not in self._universal:
            row = bytearray(8 * self.domains[y].words)
            for b in range(self.domains[y].capacity):
                set_bit(cython.cast(Words, cython.cast(cython.p_char, row)), b)
            self._universal[shape] = bytes(row) * self.domains[x].capacity
        return self._universal[shape]
