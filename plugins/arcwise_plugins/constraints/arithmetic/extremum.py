"""The least or the greatest of some variables, on bounds.

The greatest lies between the greatest lower bound and the greatest upper bound, no variable
exceeds it, and if only one can reach it then that one must. Time O(n) a pass.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import BOUNDS, Cells, Int, Literal, Network, Past, Value, Var
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.reasons import cite_overrun

LONG = cython.declare(Int, 16)  # items; fewer are read as quickly as a witness is tested


@cython.cclass
class Extremum(Inequalities):
    """Written for the maximum; with a `sign` of -1 every value is mirrored."""

    cites = local = True
    enforces = "bounds"
    idempotent = True
    priority = 3

    variables: Sequence[int]
    sign: Int
    result: Var
    items: Cells
    witnesses: Cells  # an item that reaches as high as the result, and another contender
    is_long: cython.bint
    network: Network
    contenders: Cells  # how many of the first items may still be the greatest

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        count: Int = len(self.variables) - 1
        self.contenders = network.allocate(count + 3)
        self.witnesses, self.items = self.contenders + 1, self.contenders + 3
        self.result, self.contenders[0], self.network = self.variables[count], count, network
        for i in range(count):
            self.items[i] = self.variables[i]
        self.is_long = count >= LONG
        for x in self.variables:
            network.watch(x, BOUNDS, x if self.is_long and x != self.result else -1)
        self.watch_for_cycles(network, self.variables)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        """Any item but a witness matters only by rising above the result."""
        if tag in (self.witnesses[0], self.witnesses[1]):
            return True
        return self.low(self.network, tag) > self.low(self.network, self.result)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        items, result = self.items, self.result
        while True:
            floor, ceiling = self.low(network, result), self.high(network, result)
            count, lowest, highest = self.contenders[0], floor, floor - 1
            for i in range(count - 1, -1, -1):
                x = items[i]
                if self.high(network, x) > ceiling and not self.cap(network, x, ceiling):
                    return False
                if self.high(network, x) < floor:
                    count -= 1
                    items[i], items[count] = items[count], x
                else:
                    lowest = max(lowest, self.low(network, x))
                    highest = max(highest, self.high(network, x))
            if count != self.contenders[0]:
                network.trail.write(self.contenders, count)
            if not (self.cap(network, result, highest) and self.lift(network, result, lowest)):
                return False
            if count == 1 and self.low(network, items[0]) < floor:
                self.lift(network, items[0], floor)
            elif self.low(network, result) == floor and self.high(network, result) == highest:
                return not self.is_long or self.choose_witnesses(network, highest)
            network.stats.tick(count)

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def choose_witnesses(self, network: Network, highest: Value) -> cython.bint:
        """Always True. They come from the end, since search tends to begin at the start."""
        last: Int = self.contenders[0] - 1
        i = last
        while i > 0 and self.high(network, self.items[i]) < highest:
            i -= 1
        network.trail.write(self.witnesses, self.items[i])
        network.trail.write(self.witnesses + 1, self.items[last if i < last else max(last - 1, 0)])
        return True

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def low(self, network: Network, x: Var) -> Value:
        return network.domains[x].min if self.sign > 0 else -network.domains[x].max

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def high(self, network: Network, x: Var) -> Value:
        return network.domains[x].max if self.sign > 0 else -network.domains[x].min

    @cython.cfunc
    @cython.final
    @cython.exceptval(-1, check=False)
    def cap(self, network: Network, x: Var, value: Value) -> cython.bint:
        return network.set_max(x, value) if self.sign > 0 else network.set_min(x, -value)

    @cython.cfunc
    @cython.final
    @cython.exceptval(-1, check=False)
    def lift(self, network: Network, x: Var, value: Value) -> cython.bint:
        return network.set_min(x, value) if self.sign > 0 else network.set_max(x, -value)

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        active = [([(x, self.sign), (self.result, -self.sign)], 0) for x in self.variables[:-1]]
        if self.contenders[0] == 1:
            active.append(([(self.items[0], -self.sign), (self.result, self.sign)], 0))
        return active

    @cython.cfunc
    def cases(self, network: Network) -> list[Any]:
        """Some contender reaches the result."""
        contenders = [self.items[i] for i in range(self.contenders[0])]
        return [[([(x, -self.sign), (self.result, self.sign)], 0)] for x in contenders]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """Some item lies beyond the result, or all fall short of it."""
        past.suppose_not(atom)
        count: Int = len(self.variables) - 1
        for i in range(count):
            if self.cite_beyond(past, self.items[i], self.result):
                return True
        for i in range(count):
            if not self.cite_beyond(past, self.result, self.items[i]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_beyond(self, past: Past, x: Var, y: Var) -> cython.bint:
        return cite_overrun(past, x, 0, y) if self.sign > 0 else cite_overrun(past, y, 0, x)


@cython.cclass
class MaximumBounds(Extremum):
    """The greatest of some terms, on bounds."""

    serves = "maximum"

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.sign = variables, 1


@cython.cclass
class MinimumBounds(Extremum):
    """The least of some terms, on bounds."""

    serves = "minimum"

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.variables, self.sign = variables, -1
