"""Two views of one choice: a list and its inverse, or an index and its flags.

Each variable remembers which positions it could point at, so a call costs O(n) and O(1) more
for each value lost since the last one.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    DIFFERENT,
    EQUAL,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    SparseSet,
    Value,
    Var,
    Words,
    lowest_bit,
    set_bit,
    words_for,
)
from cython.cimports.arcwise_plugins.constraints.inline import (
    clear_words,
    copy_values,
    new_words,
    to_cells,
)
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent

from arcwise.plugin import MAX_VALUE


@cython.final
@cython.cclass
class InverseChannel(Propagator):
    """Inverse: j leaves `forward[i]` as i leaves `backward[j]`, and the other way round."""

    cites = local = True
    serves = "inverse"
    enforces = "value"
    priority = 3
    idempotent = True

    variables: Sequence[int]
    n: Int  # the forward variables come first in the scope, then m backward ones
    m: Int
    forward_start: Value
    backward_start: Value
    scope: Cells
    sizes: Cells  # by variable: the size of its domain when it was last looked at
    words: Int
    rows: Words  # by variable: the positions it could point at then
    current: Words

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables = variables
        self.n, self.m = len(constraint.forward), len(constraint.backward)
        self.forward_start = constraint.forward_start
        self.backward_start = constraint.backward_start

    @staticmethod
    def accepts(constraint: Any) -> bool:
        return bool(max(abs(constraint.forward_start), abs(constraint.backward_start)) < MAX_VALUE)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        total, self.words = self.n + self.m, words_for(self.m)
        self.scope, self.sizes = to_cells(network, self.variables), network.allocate(total)
        self.rows = new_words(network, total * self.words)
        self.current = new_words(network, self.words)
        for i in range(total):
            network.watch(self.scope[i])
            network.stats.tick(self.m)
            for j in range(self.m if i < self.n else self.n):
                set_bit(self.rows + i * self.words, j)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        changed = True
        while changed:
            changed = False
            network.stats.tick(self.m)
            for i in range(self.n + self.m):
                if network.domains[self.scope[i]].size != self.sizes[i]:
                    changed = True
                    if not self.mirror(network, i):
                        return False
        return True

    @cython.cfunc
    def mirror(self, network: Network, i: Int) -> cython.bint:
        x = self.scope[i]
        network.stamp(i)
        forward: cython.bint = i < self.n
        square: cython.bint = self.n == self.m
        others = self.scope + (self.n if forward else 0)
        me = i + self.forward_start if forward else i - self.n + self.backward_start
        base = self.backward_start if forward else self.forward_start
        domain, row, current = network.domains + x, self.rows + i * self.words, self.current
        if forward or square:
            if not (network.set_min(x, base) and network.set_max(x, base + self.m - 1)):
                return False
            copy_values(network, x, base, current, self.words)
            if domain.size == 1 and not network.fix(others[domain.min - base], me):
                return False
        else:  # a longer backward list may hold any value where nothing points
            clear_words(current, self.words)
            for j in range(self.n):
                if network.has(x, base + j):
                    set_bit(current, j)
        network.trail.write(self.sizes + i, domain.size)
        for w in range(self.words if square or not forward else 0):
            gone = row[w] & ~current[w]
            if gone:
                network.trail.write_word(row + w, current[w])
            while gone:
                if not network.remove(others[(w << 6) + lowest_bit(gone)], me):
                    return False
                gone &= gone - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note is the place of the variable that was mirrored."""
        forward: cython.bint = note < self.n
        x, base = self.scope[note], self.backward_start if forward else self.forward_start
        others = self.scope + (self.n if forward else 0)
        if atom.x < 0 or atom.x == x:
            return False
        if atom.op == EQUAL:
            past.cite_value(x)
            return True
        for j in range(self.m if forward else self.n):
            if others[j] == atom.x:
                return atom.op == DIFFERENT and cite_absent(past, x, base + j)
        return False


@cython.final
@cython.cclass
class FlagChannel(Propagator):
    """Channel: domain consistency between an index and its flags."""

    cites = local = True
    serves = "channel"
    enforces = "domain"
    exact = True
    priority = 3
    idempotent = True

    variables: Sequence[int]
    n: Int
    start: Value
    index: Var
    flags: Cells
    open: SparseSet  # the flags that may be 1

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.n = variables, len(variables) - 1
        self.index, self.start = variables[self.n], constraint.start

    @staticmethod
    def accepts(constraint: Any) -> bool:
        return bool(abs(constraint.start) < MAX_VALUE)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.flags, self.open = to_cells(network, self.variables), SparseSet(network, self.n)
        for x in self.variables:
            network.watch(x)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        index, start = self.index, self.start
        if not (network.set_min(index, start) and network.set_max(index, start + self.n - 1)):
            return False
        for k in range(self.open.size()):
            i = self.open.members[k]
            flag = network.domains + self.flags[i]
            if flag.min == 1 and flag.max == 1 and not network.fix(index, start + i):
                return False
        for k in range(self.open.size() - 1, -1, -1):
            i = self.open.members[k]
            if not (network.has(index, start + i) and network.has(self.flags[i], 1)):
                self.open.drop(i)
                if not (network.remove(index, start + i) and network.remove(self.flags[i], 1)):
                    return False
        chosen = network.domains + index
        return chosen.size > 1 or network.fix(self.flags[chosen.min - start], 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The index pointed at a flag that was not 1, or could not point at one that was."""
        past.suppose_not(atom)
        index = self.index
        chosen: Int = past.low(index) - self.start
        points: cython.bint = past.is_fixed(index) and 0 <= chosen < self.n
        if points and cite_absent(past, self.flags[chosen], 1):
            past.cite_value(index)
            return True
        for i in range(self.n):
            flag = self.flags[i]
            if past.low(flag) == past.high(flag) == 1 and cite_absent(past, index, self.start + i):
                past.cite_value(flag)
                return True
        return False
