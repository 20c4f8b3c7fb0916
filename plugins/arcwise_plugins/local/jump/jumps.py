"""The jump value of a variable: the other value at which the weighted violation is least.

A small domain is scanned. Along a larger one, linear constraints add up to a convex, piecewise
linear function, whose minimum is at one of their breakpoints, however wide the domain is. Under
other constraints, some values at which a comparison flips and some samples are tried as well.
A variable of an all-different may swap with the one whose value it takes.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Value, Var
from cython.cimports.arcwise_plugins.local.jump.nodes import (
    DISTANCE,
    EXCESS,
    FREE,
    IS_NONZERO,
    MEASURED,
    SUM,
    Reals,
    magnitude,
    zeroed,
)
from cython.cimports.arcwise_plugins.local.jump.state import State
from cython.cimports.libc.math import INFINITY

MOST_SCANNED = cython.declare(Int, 16)
SAMPLES = cython.declare(Int, 3)  # of each sort


class Jumps:
    def __init__(self, state: State) -> None:
        graph = state.graph
        self._state, self._nodes, self._domains = state, graph.nodes, graph.domains
        self._stats = graph.network.stats
        self._memory: list[Any] = []
        self._breakpoints = cython.cast(Reals, zeroed(self._memory, graph.order.size))
        self._rises = cython.cast(Reals, zeroed(self._memory, graph.order.size))
        self._flips = cython.cast(Reals, zeroed(self._memory, graph.order.size))

    def find(self, x: Var, wish: Value) -> cython.int:
        """Set `value`, `partner` and `price`."""
        state, domains, value = self._state, self._domains, self._nodes[x].value
        self._x, self.price, self._ties, self._swapping = x, INFINITY, 0, -1
        state.work += 15
        if domains.sizes[x] > 2 and not state.is_flat[x]:
            for use in range(state.first_use[x], state.first_use[x + 1]):
                user: Int = state.users[use]
                if self._nodes[user].kind == MEASURED and state.measure(user).holder(value) >= 0:
                    self._swapping = user
                    if self._stats.draw(2):
                        break
        if domains.sizes[x] <= MOST_SCANNED:
            for _ in range(domains.sizes[x] - 1):
                value = domains.after(x, value)
                self._try(value)
            return 0
        self._try_breakpoints()
        if not state.is_flat[x]:
            self._try(domains.at_most(x, wish))
            self._try_samples()
        return 0

    def _try(self, value: Value) -> cython.int:
        state, x, old = self._state, self._x, self._nodes[self._x].value
        if value == old:
            return 0
        self._offer(value, -1, state.price(x, value))
        if self._swapping < 0 or (place := state.measure(self._swapping).holder(value)) < 0:
            return 0
        y: Var = state.graph.inputs.items[self._nodes[self._swapping].first + place]
        if self._nodes[y].kind == FREE and self._domains.at_most(y, old) == old:
            state.begin()
            state.change(x, value)
            state.change(y, old)
            price = state.propagate()
            state.undo()
            self._offer(value, y, price)
        return 0

    def _offer(self, value: Value, partner: Var, price: cython.double) -> cython.int:
        if price <= self.price:
            self._ties = self._ties + 1 if price == self.price else 1
            if self._ties == 1 or self._stats.draw(self._ties) == 0:
                self.value, self.partner, self.price = value, partner, price
        return 0

    def _try_step(self, step: cython.double) -> cython.int:
        """The values on both sides of a point, given by its distance from the present value."""
        x, node = self._x, self._nodes + self._x
        whole: Int = cython.cast(Int, max(-4e18, min(step, 4e18)))
        whole -= 1 if whole > step else 0
        below = self._domains.at_most(x, node.value + whole)
        self._try(below)
        if below - node.value < step and below < node.high:
            self._try(self._domains.after(x, below))
        return 0

    def _try_breakpoints(self) -> cython.int:
        """One step shows the slope of every total, and so where each would reach zero."""
        state, x, node = self._state, self._x, self._nodes + self._x
        near = self._domains.after(x, node.value)
        if node.value == node.high or (node.value > node.low and self._stats.draw(2)):
            near = self._domains.at_most(x, node.value - 1)
        step: cython.double = near - node.value
        slope: cython.double = 0  # of the weighted violation, left of all breakpoints
        count: Int = 0
        flips: Int = 0
        state.begin()
        state.change(x, near)
        self._offer(near, -1, state.propagate())
        for i in range(state.touched_count):
            row = self._nodes + state.touched[i]
            if not SUM <= row.kind <= IS_NONZERO or row.total == row.old_total:
                continue
            factor: cython.double = (row.total - row.old_total) / step
            if row.kind == SUM:
                slope += row.weight * factor
            elif row.is_root and row.kind in (EXCESS, DISTANCE):
                rise: cython.double = row.weight * magnitude(factor)
                slope -= rise if row.kind == DISTANCE or factor < 0 else 0
                self._rises[count] = 2 * rise if row.kind == DISTANCE else rise
                self._breakpoints[count] = -row.old_total / factor
                count += 1
            else:
                self._flips[flips] = -row.old_total / factor
                flips += 1
        state.undo()
        self._try_step(self._lowest_point(slope, count))
        for _ in range(min(flips, 2 * SAMPLES)):
            at = self._stats.draw(flips)
            flips -= 1
            self._try_step(self._flips[at] + (self._stats.draw(3) - 1) * 0.5)
            self._flips[at] = self._flips[flips]
        return 0

    def _lowest_point(self, slope: cython.double, count: Int) -> cython.double:
        """The first breakpoint after which the slope is no longer negative, by quickselect."""
        points, rises = self._breakpoints, self._rises
        if slope > 0 or not count:
            return -INFINITY if slope > 0 else INFINITY if slope < 0 else 0
        found: cython.double = INFINITY
        tolerance: cython.double = 1e-9 * slope
        while count:
            self._state.work += 4 * count
            pivot: cython.double = points[self._stats.draw(count)]
            after: cython.double = slope
            for i in range(count):
                after += rises[i] if points[i] <= pivot else 0
            is_past: cython.bint = after >= tolerance
            if is_past:
                found = pivot
            else:
                slope = after
            kept: Int = 0
            for i in range(count):
                if points[i] < pivot if is_past else points[i] > pivot:
                    points[kept], rises[kept] = points[i], rises[i]
                    kept += 1
            count = kept
        return found

    def _try_samples(self) -> cython.int:
        state, x = self._state, self._x
        first: Int = state.first_use[x]
        for _ in range(SAMPLES):
            self._try(self._domains.random(x))
            if first == state.first_use[x + 1]:
                continue
            use: Int = first + self._stats.draw(state.first_use[x + 1] - first)
            if self._nodes[state.users[use]].kind == MEASURED:
                suggested = state.measure(state.users[use]).suggest(state.use_factors[use])
                self._try(self._domains.at_most(x, suggested))
        return 0
