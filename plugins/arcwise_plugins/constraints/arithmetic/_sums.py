# cython: overflowcheck=False
"""Bounds reasoning on sums: each term gets at most the slack that the others leave.

Sums are taken in 128 bits where 64 might not do. Time O(n) a pass, over the terms that are not
fixed. Harvey and Schimpf, 2002.
"""

from collections.abc import Sequence
from math import gcd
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
    Int,
    Literal,
    Network,
    Propagator,
    Value,
    Var,
    Word,
    flag,
    lowest_bit,
    shifted,
    to_literal,
)
from cython.cimports.arcwise_plugins.constraints.arithmetic._inline import (
    Pace,
    Terms,
    Wide,
    between,
    crawls,
    floor_divide,
    has_value,
    impose,
    times,
    to_wide,
    truth_of,
    watch_literal,
)

from arcwise_plugins.constraints.arithmetic._cycles import survives

SMALL = cython.declare(Int, 2**62)


@cython.final
@cython.cclass
class Sum(Propagator):
    """The comparison `sum <= constant`, or `sum == constant`, tied to a condition.

    With `if_true` it holds when the condition does; with `if_false` it fails when that does.
    """

    idempotent = True

    given: Any
    equality: cython.bint
    if_true: cython.bint
    if_false: cython.bint
    condition: Literal
    constant: Wide
    count: Int
    terms: Terms  # the first `state[0]` are open; the others add up to `state[1]`
    state: Cells
    folds: cython.bint  # whether any partial sum fits in 64 bits, and so in `state[1]`
    least: Wide  # the bounds of `sum - constant`
    most: Wide
    widest: Wide  # the largest span of one term
    pace: Pace

    def __init__(
        self,
        variables: Sequence[int],
        coefficients: Sequence[int],
        constant: int,
        equality: bool,
        if_true: bool,
        if_false: bool,
        condition: Any,
    ) -> None:
        self.given, self.count = (variables, coefficients, constant), len(variables)
        self.constant, self.equality = to_wide(constant), equality
        self.if_true, self.if_false, self.condition = if_true, if_false, to_literal(condition)

    @property
    def priority(self) -> int:
        return 2 if self.count <= 3 else 4 if self.count <= 32 else 5

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        variables, coefficients, _ = self.given
        self.state = network.allocate(2 + 2 * self.count)
        self.terms, self.state[0] = cython.cast(Terms, self.state + 2), self.count
        truth = truth_of(network, self.condition)
        reach: Wide = 0
        for i in range(self.count):
            x: Var = variables[i]
            a: Int = coefficients[i]
            self.terms[i].x, self.terms[i].coefficient = x, a
            reach += times(max(a, -a), max(network.max(x), -network.min(x)))
            if self.equality:
                network.watch(x, FIXED if truth == FALSE else BOUNDS if truth == TRUE else REMOVED)
            elif truth == TRUE or not self.if_false:
                network.watch(x, LOWER if a > 0 else UPPER)
            else:
                network.watch(x, BOUNDS)
        self.folds = reach < SMALL
        watch_literal(network, self.condition)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        truth = truth_of(network, self.condition)
        if truth != OPEN and not (self.if_true if truth else self.if_false):
            network.entail()
            return True
        self.measure(network)
        if truth == OPEN:
            return self.decide_condition(network)
        if self.equality and truth == FALSE:
            return self.differ(network)
        if crawls(network, cython.address(self.pace)) and not self.report(network, truth):
            return False
        if self.equality:
            return self.equal(network)
        if self.most <= 0 if truth else self.least > 0:
            network.entail()
            return True
        return (
            self.share(network, -self.least, 1) if truth else self.share(network, self.most - 1, -1)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def measure(self, network: Network) -> cython.bint:
        """Work out `least`, `most` and `widest`, and set the fixed terms aside."""
        if not self.folds:
            return self.measure_wide(network)
        terms, domains = self.terms, network.domains
        count, settled = self.state[0], self.state[1]
        least: Int = 0
        spans: Int = 0
        widest: Int = 0
        for i in range(count - 1, -1, -1):
            term = terms[i]
            domain, a = domains + term.x, term.coefficient
            if domain.size == 1:
                count -= 1
                settled += a * domain.min
                terms[i] = terms[count]
                terms[count] = term
                continue
            first, last = a * domain.min, a * domain.max
            span = max(first, last) - min(first, last)
            least, spans, widest = least + min(first, last), spans + span, max(widest, span)
        if count != self.state[0]:
            network.trail.write(self.state, count)
            network.trail.write(self.state + 1, settled)
        self.least = -self.constant + least + settled
        self.most, self.widest = self.least + spans, widest
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def measure_wide(self, network: Network) -> cython.bint:
        self.least, self.most, self.widest = -self.constant, -self.constant, 0
        for i in range(self.count):
            domain, a = network.domains + self.terms[i].x, self.terms[i].coefficient
            self.least += times(a, domain.min if a > 0 else domain.max)
            self.most += times(a, domain.max if a > 0 else domain.min)
            span: Wide = times(max(a, -a), domain.max - domain.min)
            if span > self.widest:
                self.widest = span
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def share(self, network: Network, slack: Wide, sign: Int) -> cython.bint:
        """Let no term of `sign * sum` rise more than `slack` above its least value."""
        if slack < 0:
            return False
        if self.widest <= slack:
            return True
        for i in range(self.state[0]):
            x, a = self.terms[i].x, sign * self.terms[i].coefficient
            domain = network.domains + x
            if times(max(a, -a), domain.max - domain.min) > slack:
                room: Value = cython.cast(Value, floor_divide(slack, max(a, -a)))
                if a > 0:
                    network.set_max(x, domain.min + room)
                else:
                    network.set_min(x, domain.max - room)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equal(self, network: Network) -> cython.bint:
        passes = 0
        while self.widest > -self.least or self.widest > self.most:
            if self.least > 0 or self.most < 0:
                return False
            if self.widest > -self.least:
                self.share(network, -self.least, 1)
            else:
                self.share(network, self.most, -1)
            self.measure(network)
            network.stats.tick(self.state[0])
            passes += 1
            if passes % 64 == 0 and not self.divisible(network):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def divisible(self, network: Network) -> cython.bint:
        """Bounds alone would take a step per value to refute 2x - 2y = 1."""
        divisor: Int = 0
        for i in range(self.state[0]):
            if network.domains[self.terms[i].x].size > 1:
                divisor = gcd(divisor, self.terms[i].coefficient)
        return divisor == 0 or floor_divide(self.least, divisor) * divisor == self.least

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def differ(self, network: Network) -> cython.bint:
        if self.least <= 0 and self.most >= 0:
            if self.widest == 0:
                return False
            if self.widest < self.most - self.least:
                return True
            value: Value = 0
            x = self.completion(network, cython.address(value))
            if x >= 0:
                network.remove(x, value)
        network.entail()
        return True

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def completion(self, network: Network, value: Cells) -> Var:
        """The one open variable, if it has a `value` that makes the sum equal; else -1."""
        i = 0
        while network.domains[self.terms[i].x].size == 1:
            i += 1
        x, a = self.terms[i].x, self.terms[i].coefficient
        steps: Value = cython.cast(Value, floor_divide(-self.least, max(a, -a)))
        value[0] = network.domains[x].min + steps if a > 0 else network.domains[x].max - steps
        exact = times(steps, max(a, -a)) == -self.least
        return x if exact and has_value(network, x, value[0]) else -1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def decide_condition(self, network: Network) -> cython.bint:
        value: Value = 0
        if self.most <= 0 and (self.least == 0 or not self.equality):
            network.entail()
            return not self.if_false or impose(network, self.condition, TRUE)
        impossible = self.least > 0 or (self.equality and self.most < 0)
        if self.equality and not impossible and self.widest == self.most - self.least:
            impossible = self.completion(network, cython.address(value)) < 0
        if impossible:
            network.entail()
            return not self.if_true or impose(network, self.condition, FALSE)
        return True

    @cython.cfunc
    def report(self, network: Network, truth: Int) -> cython.bint:
        variables, coefficients, constant = self.given
        below = list(zip(variables, coefficients, strict=True)), constant
        above = [(x, -a) for x, a in below[0]], -constant - (not truth)
        active = [below, above] if self.equality else [below] if truth else [above]
        return survives(network, self.pace.runs, self.pace.since, active)


@cython.final
@cython.cclass
class Addition(Propagator):
    """x + y + offset == z, on bounds or, with `by_value`, on domains that are one word each."""

    idempotent = True
    priority = 2

    x: Var
    y: Var
    z: Var
    offset: Int
    by_value: cython.bint
    shift: Int  # by value: the position in z of the sum of the first values of x and y
    pace: Pace

    def __init__(self, variables: Sequence[int], offset: int, by_value: bool = False) -> None:
        self.x, self.y, self.z = variables
        self.offset, self.by_value = offset, by_value

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        x, y, z = network.domains + self.x, network.domains + self.y, network.domains + self.z
        self.by_value &= x.words == y.words == z.words == 1
        self.by_value &= x.contiguous and y.contiguous and z.contiguous
        if self.by_value:
            shift: Wide = times(1, self.offset) + x.values[0] + y.values[0] - z.values[0]
            self.shift = 128 if shift > 128 or shift < -128 else cython.cast(Int, shift)
        for variable in self.x, self.y, self.z:
            network.watch(variable, REMOVED if self.by_value else BOUNDS)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_words(self, network: Network, x: Var, y: Var) -> cython.bint:
        """Each value of y slides the whole of x along z."""
        addends, sums = network.domains[x].bits[0], network.domains[self.z].bits[0]
        left: Word = network.domains[y].bits[0]
        kept_x: Word = 0
        kept_y: Word = 0
        kept_z: Word = 0
        while left:
            b = lowest_bit(left)
            left &= left - 1
            matched = addends & shifted(sums, -b - self.shift)
            kept_x |= matched
            kept_y |= flag(matched) << b
            kept_z |= shifted(matched, b + self.shift)
        return (
            network.keep_word(self.z, kept_z)
            and (kept_x == addends or network.keep_word(x, kept_x))
            and network.keep_word(y, kept_y)
        )

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if self.by_value:
            if network.domains[self.x].size < network.domains[self.y].size:
                return self.add_words(network, self.y, self.x)
            return self.add_words(network, self.x, self.y)
        if crawls(network, cython.address(self.pace)) and not self.report(network):
            return False
        x, y, z = network.domains + self.x, network.domains + self.y, network.domains + self.z
        offset: Wide = self.offset
        while True:
            if not (
                between(network, self.z, offset + x.min + y.min, offset + x.max + y.max)
                and between(network, self.x, z.min - offset - y.max, z.max - offset - y.min)
                and between(network, self.y, z.min - offset - x.max, z.max - offset - x.min)
            ):
                return False
            # Only a bound that fell into a hole can leave more to do.
            if (
                offset + x.min + y.min <= z.min
                and z.min <= offset + x.min + y.max
                and offset + x.max + y.min <= z.max
                and z.max <= offset + x.max + y.max
            ):
                return True

    @cython.cfunc
    def report(self, network: Network) -> cython.bint:
        below = [(self.x, 1), (self.y, 1), (self.z, -1)], -self.offset
        above = [(self.x, -1), (self.y, -1), (self.z, 1)], self.offset
        return survives(network, self.pace.runs, self.pace.since, [below, above])
