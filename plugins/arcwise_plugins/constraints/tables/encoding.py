"""What the table propagators share: rows as small codes, and the live values of each column."""

from array import array
from collections.abc import Sequence
from typing import Any, TypeAlias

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
    Word,
    Words,
    bit,
    flag,
    has_bit,
    highest_bit,
    lowest_bit,
    make_checker,
    next_bit,
    position_of,
    set_bit,
    words_for,
)

from arcwise import Constraint, Problem, Rows

if not cython.compiled:  # declared in the .pxd
    Column: TypeAlias = Any
    ColumnPtr: TypeAlias = Any


STAR = cython.declare(Value, Rows.STAR)
FIRST_SYMBOL = cython.declare(Value, Rows.FIRST_SYMBOL)
LONG_COLUMN = cython.declare(Int, 64)
PRESENT = cython.declare(Int, 0)
LOST = cython.declare(Int, 1)
CITED = cython.declare(Int, 2)  # or lost without need of a premise


@cython.cfunc
def cells_of(numbers: Any) -> Cells:
    return cython.cast(Cells, cython.cast(cython.size_t, numbers.buffer_info()[0]))


class Encoding:
    """Rows with each value replaced by its rank in its column. It suits any domains."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        masks: Any
        packed: Any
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

    def signatures(self) -> Words:
        """For each row, the set of its codes. There must be at most 64 codes in all."""
        fresh = self.packed is None
        if fresh:
            self.packed = bytearray(8 * self.rows + 8)
        packed = cython.cast(Words, cython.cast(cython.p_char, self.packed))
        first: Int = 0
        for j in range(self.arity if fresh else 0):
            for row in range(self.rows):
                packed[row] |= bit(first + self.codes[row * self.arity + j])
            first += len(self.values[j]) + 1
        return packed


class TableFilter(Propagator):
    if not cython.compiled:  # inline in the .pxd

        def present(self, network: Network, column: ColumnPtr) -> Words: ...
        def set_live(self, network: Network, column: ColumnPtr, codes: Words) -> None: ...
        def keep_codes(self, network: Network, column: ColumnPtr) -> bool: ...

    def __init__(self, variables: Sequence[int], encoding: Encoding) -> None:
        self.variables, self.encoding, self.arity = variables, encoding, encoding.arity

    def subscribe(self, network: Network) -> None:
        self.stats = network.stats
        cells = network.allocate(self.arity * cython.sizeof(Column) // 8)
        self.columns = cython.cast(ColumnPtr, cells)
        if network.journal is not None:
            self.fates = network.allocate(self.encoding.code_count)
        first, words = 0, 0
        for j in range(self.arity):
            column = self.columns + j
            column.x, column.values = self.variables[j], cells_of(self.encoding.values[j])
            column.count, column.first, column.size = len(self.encoding.values[j]), first, -1
            column.words = words_for(column.count)
            column.live = cython.cast(Words, network.allocate(column.words))
            network.watch(column.x)
            domain = network.domains + column.x
            aligned: cython.bint = domain.bits != cython.NULL and domain.capacity == column.count
            for code in range(column.count):
                set_bit(column.live, code)
                aligned = aligned and domain.values[code] == column.values[code]
            if not aligned:
                column.positions = network.allocate(column.count)
                for code in range(column.count):
                    column.positions[code] = position_of(domain, column.values[code])
            first += column.count + 1
            words = max(words, domain.words, column.words)
        self.codes = cython.cast(Words, network.allocate(2 * words))
        self.kept = self.codes + words

    def find_present(self, network: Network, column: ColumnPtr) -> cython.int:
        bits = network.domains[column.x].bits
        for w in range(column.words):
            present: Word = 0
            left: Word = column.live[w]
            while left:
                code: Int = (w << 6) + lowest_bit(left)
                left &= left - 1
                if bits == cython.NULL:
                    present |= flag(network.contains(column.x, column.values[code])) * bit(code)
                elif column.positions[code] >= 0:
                    present |= flag(has_bit(bits, column.positions[code])) * bit(code)
            self.codes[w] = present
        return 0

    def keep_translated(self, network: Network, column: ColumnPtr) -> cython.bint:
        x, domain = column.x, network.domains + column.x
        for w in range(domain.words):
            self.kept[w] = 0
        start: Value = domain.min
        code: Int = next_bit(self.codes, column.words, -1)
        if domain.bits == cython.NULL and self.keeps_bounds_only(network):
            start, last = column.values[code], column.words - 1
            while not self.codes[last]:
                last -= 1
            end = column.values[(last << 6) + highest_bit(self.codes[last])]
            return network.set_min(x, start) and network.set_max(x, end)
        while code >= 0:
            if domain.bits != cython.NULL:
                set_bit(self.kept, column.positions[code])
            else:
                network.remove_range(x, start, column.values[code] - 1)
                start = column.values[code] + 1
            code = next_bit(self.codes, column.words, code)
        if domain.bits != cython.NULL:
            return network.keep_positions(x, self.kept)
        return network.remove_range(x, start, domain.max)

    def keeps_bounds_only(self, network: Network) -> cython.bint:
        """Of a wide column. A learner has no atom for a range between the bounds."""
        return network.journal is not None and network.trail.depth > network.journal.root

    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """For a table of supports: a lost value in each row, and few of them in all."""
        past.suppose_not(atom)
        self.stats.tick(self.encoding.rows)
        for j in range(self.arity):
            column = self.columns + j
            low, high = past.low(column.x), past.high(column.x)
            least, most = past.given_low(column.x), past.given_high(column.x)
            for code in range(column.count):
                fate, value = self.fates + column.first + code, column.values[code]
                fate[0] = PRESENT if low <= value <= high else LOST
                if not least <= value <= most:
                    fate[0] = CITED
                elif fate[0] == PRESENT and not past.contains(column.x, value):
                    count = past.premise_count
                    past.cite(column.x, DIFFERENT, value)
                    fate[0] = LOST if past.premise_count > count else CITED
                    past.premise_count = count
        for row in range(self.encoding.rows):
            codes = self.encoding.codes + row * self.arity
            chosen: Int = -1
            worst: Int = PRESENT
            for j in range(self.arity):
                if self.fates[self.columns[j].first + codes[j]] > worst:
                    chosen, worst = j, self.fates[self.columns[j].first + codes[j]]
                    if worst == CITED:
                        break
            if worst == PRESENT:
                return False
            if worst == LOST:
                self.cite_lost(past, self.columns + chosen, codes[chosen])
        return True

    def cite_lost(self, past: Past, column: ColumnPtr, code: Int) -> cython.int:
        """In a long column, one bound stands for all the values beyond it."""
        x, value, fates = column.x, column.values[code], self.fates + column.first
        low, high = past.low(x), past.high(x)
        fates[code] = CITED
        if column.count <= LONG_COLUMN or low <= value <= high:
            return past.cite(x, DIFFERENT, value)
        for other in range(column.count):
            if column.values[other] < low if value < low else column.values[other] > high:
                fates[other] = CITED
        return past.cite_low(x, low) if value < low else past.cite_high(x, high)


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
