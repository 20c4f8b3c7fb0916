"""What the table propagators share: rows as small codes, and the live values of each column."""

from array import array
from collections.abc import Sequence
from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import (
    Cells,
    Int,
    Network,
    Propagator,
    Value,
    Words,
    has_position,
    make_checker,
    position_of,
    set_bit,
    words_for,
)

from arcwise import Constraint, Problem, Rows

if not cython.compiled:  # declared in the .pxd
    Column: TypeAlias = Any
    ColumnPtr: TypeAlias = Any
    ListedPtr: TypeAlias = Any

    def set_aside(column: Any, i: int, last: int) -> None: ...


STAR = cython.declare(Value, Rows.STAR)
FIRST_SYMBOL = cython.declare(Value, Rows.FIRST_SYMBOL)


@cython.cfunc
def cells_of(numbers: Any) -> Cells:
    return cython.cast(Cells, cython.cast(cython.size_t, numbers.buffer_info()[0]))


class Encoding:
    """Rows with each value replaced by its rank in its column. It suits any domains."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        masks: Any
        code_count: int

    def __init__(self, rows: Rows, symbols: Sequence[int] = ()) -> None:
        """`symbols` holds the network's code for each of `rows.symbols`."""
        self.arity, self.rows, self.words = rows.arity, len(rows), words_for(len(rows))
        self.memory = bytearray(8 * self.arity + 4 * len(rows.cells))
        self.starred = cython.cast(Cells, cython.cast(cython.p_char, self.memory))
        self.codes = cython.cast(cython.p_int, self.starred + self.arity)
        self.values: list[Any] = []
        for j in range(self.arity):
            found = set(rows.cells[j :: self.arity])
            self.starred[j] = STAR in found
            found.discard(STAR)
            if symbols:
                found = {symbols[v - FIRST_SYMBOL] if v >= FIRST_SYMBOL else v for v in found}
            self.values.append(array("q", sorted(found)))
            self.code_count += len(found) + 1
            self._encode_column(j, cells_of(rows.cells), symbols)

    def _encode_column(self, j: Int, cells: Cells, symbols: Any) -> None:
        values = cells_of(self.values[j])
        count: Int = len(self.values[j])
        for row in range(self.rows):
            value: Int = cells[row * self.arity + j]
            if value >= FIRST_SYMBOL:
                value = symbols[value - FIRST_SYMBOL]
            low: Int = count if value == STAR else 0
            high = count - 1
            if value != STAR and values[high] - values[0] == high:
                low = high = value - values[0]
            while low < high:
                middle = (low + high) >> 1
                if values[middle] < value:
                    low = middle + 1
                else:
                    high = middle
            self.codes[row * self.arity + j] = low

    def supports(self) -> Words:
        """For each code of each column, the set of the rows that have it."""
        fresh = self.masks is None
        if fresh:
            self.masks = bytearray(8 * self.code_count * self.words + 8)
        masks = cython.cast(Words, cython.cast(cython.p_char, self.masks))
        first: Int = 0
        for j in range(self.arity if fresh else 0):
            for row in range(self.rows):
                set_bit(masks + (first + self.codes[row * self.arity + j]) * self.words, row)
            first += len(self.values[j]) + 1
        return masks


class TableFilter(Propagator):
    def __init__(self, variables: Sequence[int], encoding: Encoding) -> None:
        self.variables, self.encoding, self.arity = variables, encoding, encoding.arity

    def subscribe(self, network: Network) -> None:
        cells = network.allocate(self.arity * cython.sizeof(Column) // 8)
        self.columns = cython.cast(ColumnPtr, cells)
        listed = cython.cast(ListedPtr, network.allocate(3 * self.encoding.code_count))
        first, words = 0, 0
        for j in range(self.arity):
            column = self.columns + j
            column.x, column.values = self.variables[j], cells_of(self.encoding.values[j])
            column.count = column.live = len(self.encoding.values[j])
            column.listed, column.first, column.size = listed + first, first, -1
            network.watch(column.x)
            domain = network.domains + column.x
            for code in range(column.count):
                column.listed[code].code = code
                column.listed[code].position = position_of(domain, column.values[code])
            first += column.count + 1
            words = max(words, domain.words)
        self.kept = cython.cast(Words, network.allocate(words))

    def catch_up(self, network: Network, column: ColumnPtr) -> Int:
        """Move the values that have left the domain to just after the live ones. How many?"""
        domain, live = network.domains + column.x, column.live
        for i in range(live - 1, -1, -1):
            if domain.bits != cython.NULL:
                a = column.listed[i].position
                present = a >= 0 and has_position(domain, a)
            else:
                present = network.contains(column.x, column.values[column.listed[i].code])
            if not present:
                live -= 1
                set_aside(column, i, live)
        gone: Int = column.live - live
        network.trail.write(cython.address(column.live), live)
        network.trail.write(cython.address(column.size), domain.size)
        return gone

    def keep_first(self, network: Network, column: ColumnPtr, live: Int) -> cython.bint:
        """Reduce the domain to the first `live` listed values."""
        x, domain = column.x, network.domains + column.x
        if domain.bits != cython.NULL:
            for w in range(domain.words):
                self.kept[w] = 0
            for i in range(live):
                set_bit(self.kept, column.listed[i].position)
            if not network.keep_positions(x, self.kept):
                return False
        else:
            start = domain.min
            for value in sorted([column.values[column.listed[i].code] for i in range(live)]):
                network.remove_range(x, start, value - 1)
                start = value + 1
            if not network.remove_range(x, start, domain.max):
                return False
        network.trail.write(cython.address(column.live), live)
        network.trail.write(cython.address(column.size), live)
        return True


def tabulate(constraint: Constraint, context: Any, most_rows: Int) -> Rows | None:
    """The tuples that satisfy a constraint on integers, unless there are too many."""
    problem = Problem()
    for variable in constraint.scope:
        problem.adopt(variable)
    network = Network(problem, context)
    checker, cells, checks = make_checker(network, constraint), array("q"), network.stats.checks
    scope, values, i = checker.scope, checker.values, 0
    for j in range(checker.arity):
        values[j] = network.domains[scope[j]].min
    while i >= 0 and most_rows >= 0:
        if checker.holds():
            most_rows -= 1
            cells.frombytes(cython.cast(cython.p_char, values)[: 8 * checker.arity])
        i = checker.arity - 1
        while i >= 0 and values[i] == network.domains[scope[i]].max:
            values[i] = network.domains[scope[i]].min
            i -= 1
        if i >= 0:
            values[i] = network.next_value(scope[i], values[i])
    network.stats.checks = checks  # like the tabulation of relations, this is no part of search
    return Rows(checker.arity, cells, starred=False) if most_rows >= 0 else None
