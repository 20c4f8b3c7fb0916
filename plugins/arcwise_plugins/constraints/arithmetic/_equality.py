# cython: overflowcheck=False
"""One variable is a multiple of another plus an offset, or is not, as a condition says."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    DIFFERENT,
    FALSE,
    FIXED,
    OPEN,
    REMOVED,
    TRUE,
    DomainPtr,
    Int,
    Literal,
    Network,
    Past,
    Value,
    Var,
    Words,
    first_position,
    next_position,
    position_of,
    set_bit,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._conditions import (
    cite_condition,
    impose,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._excess import Term, cite_unequal_few
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.inline import window
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent
from cython.cimports.arcwise_plugins.constraints.wide import (
    Wide,
    between,
    ceil_divide,
    floor_divide,
    has_value,
    times,
)


@cython.final
@cython.cclass
class Equality(Inequalities):
    """`x == scale * y + offset`, tied to a condition as `SumEquals` is; by value unless wide."""

    cites = local = True
    idempotent = True
    priority = 1

    x: Var
    y: Var
    scale: Int
    offset: Int
    if_true: cython.bint
    if_false: cython.bint
    condition: Literal
    witness: Value  # the value of y that last had its image in x
    kept_x: Words
    kept_y: Words

    def __init__(
        self,
        variables: Sequence[int],
        scale: int,
        offset: int,
        if_true: bool,
        if_false: bool,
        condition: Any,
    ) -> None:
        self.x, self.y = variables
        self.scale, self.offset = scale, offset
        self.if_true, self.if_false, self.condition = if_true, if_false, to_literal(condition)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        may_be_equal = self.if_true and truth_of(network, self.condition) != FALSE
        network.watch(self.x, REMOVED if may_be_equal else FIXED)
        network.watch(self.y, REMOVED if may_be_equal else FIXED)
        watch_literal(network, self.condition)
        if may_be_equal:
            self.watch_for_cycles(network, (self.x, self.y))
            words = network.domains[self.x].words
            self.kept_x = cython.cast(
                Words, network.allocate(words + network.domains[self.y].words)
            )
            self.kept_y = self.kept_x + words

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        truth = truth_of(network, self.condition)
        if truth == TRUE and self.if_true:
            return self.equal(network)
        if truth == FALSE and self.if_false:
            return self.differ(network)
        if truth != OPEN:
            network.entail()
        elif x.size == 1 and y.size == 1 and self.image(y.min) == x.min:
            network.entail()
            return not self.if_false or impose(network, self.condition, TRUE)
        elif self.if_true and not self.may_meet(network):
            network.entail()
            return impose(network, self.condition, FALSE)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def image(self, value: Value) -> Wide:
        return times(self.scale, value) + self.offset

    @cython.cfunc
    @cython.exceptval(check=False)
    def least_source(self, x: DomainPtr) -> Wide:
        bound: Wide = x.min if self.scale > 0 else x.max
        return ceil_divide(bound - self.offset, self.scale)

    @cython.cfunc
    @cython.exceptval(check=False)
    def greatest_source(self, x: DomainPtr) -> Wide:
        bound: Wide = x.max if self.scale > 0 else x.min
        return floor_divide(bound - self.offset, self.scale)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def may_meet(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        if has_value(network, self.y, self.witness) and has_value(
            network, self.x, self.image(self.witness)
        ):
            return True
        low: Wide = self.least_source(x)
        high: Wide = self.greatest_source(x)
        if low > y.max or high < y.min:
            return False
        value = network.next_value(self.y, cython.cast(Value, low) - 1) if low > y.min else y.min
        if y.bits == cython.NULL:
            return value <= high
        while value <= high and value <= y.max:
            if has_value(network, self.x, self.image(value)):
                self.witness = value
                return True
            value = network.next_value(self.y, value)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def differ(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        if x.size > 1 and y.size > 1:
            return True
        network.entail()
        if y.size == 1:
            taken: Wide = self.image(y.min)
            inside = taken >= x.min and taken <= x.max
            return not inside or network.remove(self.x, cython.cast(Value, taken))
        source: Wide = self.least_source(x)
        if source < y.min or source > y.max or source != self.greatest_source(x):
            return True
        return network.remove(self.y, cython.cast(Value, source))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equal(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        if x.bits == cython.NULL or y.bits == cython.NULL:
            return self.equal_bounds(network)
        if self.scale == 1 and x.contiguous and y.contiguous:
            shift: Wide = self.image(y.values[0]) - x.values[0]
            if shift >= x.capacity or shift <= -y.capacity:
                return False
            for w in range(x.words):
                self.kept_x[w] = window(y, 64 * w - cython.cast(Int, shift))
            for w in range(y.words):
                self.kept_y[w] = window(x, 64 * w + cython.cast(Int, shift))
        else:
            network.stats.tick(y.size)
            for w in range(x.words + y.words):
                self.kept_x[w] = 0
            b = first_position(y)
            while b >= 0:
                value: Wide = self.image(y.values[b])
                if has_value(network, self.x, value):
                    set_bit(self.kept_x, position_of(x, cython.cast(Value, value)))
                    set_bit(self.kept_y, b)
                b = next_position(y, b)
        return network.keep_positions(self.x, self.kept_x) and network.keep_positions(
            self.y, self.kept_y
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equal_bounds(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        while between(network, self.y, self.least_source(x), self.greatest_source(x)):
            low: Wide = self.image(y.min if self.scale > 0 else y.max)
            high: Wide = self.image(y.max if self.scale > 0 else y.min)
            if not between(network, self.x, low, high):
                return False
            if x.min == low and x.max == high:
                return True
            network.stats.tick(10)
        return False

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        if not (self.if_true and truth_of(network, self.condition) == TRUE):
            return []
        below = [(self.x, 1), (self.y, -self.scale)], self.offset
        return [below, ([(self.x, -1), (self.y, self.scale)], -self.offset)]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        past.suppose_not(atom)
        truth, x, y = cite_condition(past, self.condition), self.x, self.y
        if truth == TRUE and self.if_true:
            if atom.op == DIFFERENT and self.cite_no_partner(past, atom.x):
                return True
            return (
                cite_unequal_few(past, Term(x, 1), Term(y, -self.scale), Term(x, 0), self.offset)
                or self.cite_no_partner(past, x)
                or self.cite_no_partner(past, y)
            )
        if truth == FALSE and self.if_false and past.is_fixed(x) and past.is_fixed(y):
            past.cite_value(x)
            past.cite_value(y)
            return self.image(past.low(y)) == past.low(x)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_no_partner(self, past: Past, fixed: Var) -> cython.bint:
        """That one of the two was fixed, and the other had lost the value that goes with it."""
        if (fixed != self.x and fixed != self.y) or not past.is_fixed(fixed):
            return False
        value, other = past.low(fixed), self.x + self.y - fixed
        partner: Wide = self.image(value)
        exists: cython.bint = True
        if fixed == self.x:
            partner = floor_divide(times(1, value) - self.offset, self.scale)
            exists = partner * self.scale + self.offset == value
        exists = exists and past.given_low(other) <= partner and partner <= past.given_high(other)
        if exists and not cite_absent(past, other, cython.cast(Value, partner)):
            return False
        past.cite_value(fixed)
        return True
