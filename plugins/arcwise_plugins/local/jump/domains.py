"""A copy of the domains as runs of values, which stays as it is while the network changes."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import Int, Network, Value, Var, Vector
from cython.cimports.arcwise_plugins.local.jump.nodes import push, zeroed
from cython.cimports.libc.stdlib import free


class Domains:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        _lows: Vector
        _highs: Vector

    def __init__(self, network: Network) -> None:
        self.stats, count = network.stats, network.variable_count
        self._memory: list[Any] = []
        self.sizes, self._first = zeroed(self._memory, count), zeroed(self._memory, count + 1)
        for x in range(count):
            domain = network.domains + x
            if domain.size > domain.max - domain.min or not domain.size:
                push(cython.address(self._lows), domain.min)
                push(cython.address(self._highs), domain.max)
            else:
                for low, high in network.intervals(x):
                    push(cython.address(self._lows), low)
                    push(cython.address(self._highs), high)
            self.sizes[x], self._first[x + 1] = domain.size, self._lows.size
            self.stats.tick(10)

    def __dealloc__(self) -> None:
        free(self._lows.items)
        free(self._highs.items)

    def has_holes(self, x: Var) -> cython.bint:
        return self._first[x + 1] > self._first[x] + 1

    def at_most(self, x: Var, value: Value) -> Value:
        """The greatest value up to this one, or else the least of all."""
        run = self._run(x, value)
        return max(self._lows.items[run], min(value, self._highs.items[run]))

    def after(self, x: Var, value: Value) -> Value:
        """The next value; the least follows the greatest."""
        run = self._run(x, value)
        if value < self._highs.items[run]:
            return value + 1
        return self._lows.items[run + 1 if run + 1 < self._first[x + 1] else self._first[x]]

    def random(self, x: Var) -> Value:
        run: Int = self._first[x] + self.stats.draw(self._first[x + 1] - self._first[x])
        low: Value = self._lows.items[run]
        return low + self.stats.draw(self._highs.items[run] - low + 1)

    def _run(self, x: Var, value: Value) -> Int:
        low: Int = self._first[x]
        high: Int = self._first[x + 1] - 1
        while low < high:
            middle: Int = (low + high + 1) >> 1
            if self._lows.items[middle] <= value:
                low = middle
            else:
                high = middle - 1
        return low
