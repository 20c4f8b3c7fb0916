# cython: overflowcheck=False
"""Comparisons of one or two variables, each tied to a condition, and not-all-equal."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    FALSE,
    FIXED,
    LOWER,
    OPEN,
    REMOVED,
    TRUE,
    UPPER,
    Cells,
    DomainPtr,
    Int,
    Literal,
    Network,
    Propagator,
    Value,
    Var,
    Words,
    first_position,
    next_position,
    position_of,
    set_bit,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._inline import (
    Pace,
    Wide,
    at_least,
    at_most,
    between,
    ceil_divide,
    crawls,
    floor_divide,
    has_value,
    impose,
    times,
    truth_of,
    watch_literal,
)
from cython.cimports.arcwise_plugins.constraints.inline import to_cells, window

from arcwise_plugins.constraints.arithmetic._cycles import survives


@cython.final
@cython.cclass
class Order(Propagator):
    """`x + lead <= y` if the condition holds and, unless `lag` is None, `y + lag <= x` if not."""

    idempotent = True
    priority = 1

    x: Var
    y: Var
    lead: Int
    lag: Int
    if_false: cython.bint
    condition: Literal
    pace: Pace

    def __init__(self, variables: Sequence[int], lead: int, lag: Any, condition: Any) -> None:
        self.x, self.y = variables
        self.lead, self.lag, self.if_false = lead, lag or 0, lag is not None
        self.condition = to_literal(condition)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch(self.x, BOUNDS if self.if_false else LOWER)
        network.watch(self.y, BOUNDS if self.if_false else UPPER)
        watch_literal(network, self.condition)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, y = network.domains + self.x, network.domains + self.y
        truth = truth_of(network, self.condition)
        if truth == OPEN:
            if x.min + self.lead > y.max:
                truth = FALSE
            elif self.if_false and y.min + self.lag > x.max:
                truth = TRUE
            else:
                return True
            impose(network, self.condition, truth)
        if truth:
            return self.precede(network, self.x, self.lead, self.y)
        if self.if_false:
            return self.precede(network, self.y, self.lag, self.x)
        network.entail()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def precede(self, network: Network, x: Var, gap: Int, y: Var) -> cython.bint:
        first, second = network.domains + x, network.domains + y
        if not (at_least(network, y, first.min + gap) and at_most(network, x, second.max - gap)):
            return False
        if first.max + gap <= second.min:
            network.entail()
        elif crawls(network, cython.address(self.pace)):
            return survives(network, self.pace.runs, self.pace.since, [([(x, 1), (y, -1)], -gap)])
        return True


@cython.final
@cython.cclass
class Equality(Propagator):
    """`x == scale * y + offset`, tied to a condition as a `Sum` is; value by value unless wide."""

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
    pace: Pace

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
        if self.scale == 1 and crawls(network, cython.address(self.pace)):
            below = [(self.x, 1), (self.y, -1)], self.offset
            above = [(self.x, -1), (self.y, 1)], -self.offset
            if not survives(network, self.pace.runs, self.pace.since, [below, above]):
                return False
        while between(network, self.y, self.least_source(x), self.greatest_source(x)):
            low: Wide = self.image(y.min if self.scale > 0 else y.max)
            high: Wide = self.image(y.max if self.scale > 0 else y.min)
            if not between(network, self.x, low, high):
                return False
            if x.min == low and x.max == high:
                return True
            network.stats.tick(10)
        return False


@cython.final
@cython.cclass
class Membership(Propagator):
    """x lies in one of some intervals exactly when the condition holds."""

    idempotent = True
    priority = 1

    x: Var
    intervals: Any
    condition: Literal
    count: Int
    edges: Cells  # run i is edges[i] to edges[i + 1] - 1; the odd runs are the intervals

    def __init__(self, variables: Sequence[int], intervals: Any, condition: Any) -> None:
        self.x, self.intervals, self.condition = variables[0], intervals, to_literal(condition)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.count = 2 * len(self.intervals) + 1
        self.edges = network.allocate(self.count + 1)
        self.edges[0], self.edges[self.count] = network.min(self.x), network.max(self.x) + 1
        for i in range(self.count // 2):
            self.edges[2 * i + 1] = self.intervals[i][0]
            self.edges[2 * i + 2] = self.intervals[i][1] + 1
        truth = truth_of(network, self.condition)
        if truth == OPEN:
            network.watch(self.x)
            watch_literal(network, self.condition)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        truth = truth_of(network, self.condition)
        network.stats.tick(self.count)
        if truth == OPEN:
            inside = self.meets(network, 1)
            if inside and self.meets(network, 0):
                return True
            network.entail()
            return impose(network, self.condition, inside)
        network.entail()
        for i in range(0 if truth else 1, self.count, 2):
            if not network.remove_range(self.x, self.edges[i], self.edges[i + 1] - 1):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def meets(self, network: Network, parity: Int) -> cython.bint:
        for i in range(parity, self.count, 2):
            value = network.next_value(self.x, self.edges[i] - 1)
            if value < self.edges[i + 1] and value <= network.domains[self.x].max:
                return True
        return False


@cython.final
@cython.cclass
class NotAllEqual(Propagator):
    """Some two of the variables differ."""

    idempotent = True
    priority = 1

    variables: Sequence[int]
    count: Int
    scope: Cells

    def __init__(self, variables: Sequence[int]) -> None:
        self.variables, self.count = variables, len(variables)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.scope = to_cells(network, self.variables)
        for i in range(self.count):
            network.watch(self.scope[i], FIXED)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        unfixed: Var = -1
        open_count, fixed_count = 0, 0
        value: Value = 0
        for i in range(self.count):
            domain = network.domains + self.scope[i]
            if domain.size > 1:
                unfixed, open_count = self.scope[i], open_count + 1
            elif fixed_count and domain.min != value:
                network.entail()
                return True
            else:
                value, fixed_count = domain.min, fixed_count + 1
        if open_count != 1:
            return open_count > 1
        network.entail()
        return network.remove(unfixed, value)
