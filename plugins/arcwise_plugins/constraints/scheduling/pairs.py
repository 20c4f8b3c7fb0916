"""No two tasks, or boxes, overlap: reasoning on each pair.

Two boxes can lie apart in two ways for each dimension. When the bounds leave one way, it is
enforced as a precedence. A pair of tasks may have a variable that says which is first, for
search to branch on. A task whose bounds move costs O(n), whatever the horizon.
Grimes and Hebrard, 2015.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    FIXED,
    REMOVED,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Var,
)
from cython.cimports.arcwise_plugins.arc.queue import Queue
from cython.cimports.arcwise_plugins.constraints.cycles import Inequalities
from cython.cimports.arcwise_plugins.constraints.inline import to_cells
from cython.cimports.arcwise_plugins.constraints.reasons import cite_absent, cite_overrun

MOST_ROUNDS = cython.declare(Int, 64)  # in one call, so that a cycle's detector gets its turn


@cython.final
@cython.cclass
class Pairs(Inequalities):
    """`variables` are the origins of n boxes, then their sizes.

    `orders` has a variable for some pairs (i, j) of tasks with i < j: 0 if i is first, else 1.
    """

    cites = True
    priority = 3

    variables: Sequence[int]
    given_orders: dict[tuple[int, int], int]
    ignore_empty: cython.bint
    n: Int
    dimensions: Int
    origins: Cells
    sizes: Cells
    orders: Cells  # n by n, with -1 for none; NULL if there is none at all
    queue: Queue  # the boxes to look at
    blamed: Cells

    def __init__(
        self,
        variables: Sequence[int],
        n: int,
        ignore_empty: bool,
        orders: dict[tuple[int, int], int],
    ) -> None:
        self.variables, self.n, self.dimensions = variables, n, len(variables) // (2 * n)
        self.ignore_empty, self.given_orders = ignore_empty, orders

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n, cells = self.n, self.n * self.dimensions
        self.origins = to_cells(network, self.variables)
        self.sizes, self.blamed = self.origins + cells, network.allocate(2 * self.dimensions + 1)
        self.queue = Queue(network)
        for k in range(cells):
            network.watch(self.origins[k], BOUNDS, k // self.dimensions)
            network.watch(self.sizes[k], REMOVED, k // self.dimensions)
        if self.given_orders:
            self.orders = to_cells(network, [-1] * (n * n))
        for (i, j), x in self.given_orders.items():
            self.orders[i * n + j] = self.orders[j * n + i] = x
            network.watch(x, FIXED, i)
        for k in range(n):
            self.domain_changed(k)
        if self.given_orders:
            self.watch_for_cycles(network, self.variables[:n])

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        self.queue.push(tag)

    @cython.ccall
    def abandon(self) -> None:
        self.queue.clear()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for _ in range(MOST_ROUNDS * self.n):  # its own changes wake it again
            if not self.queue.size:
                break
            i = self.queue.pop()
            network.stats.tick(self.n)
            for j in range(self.n):
                order = self.orders[i * self.n + j] if self.orders else -1
                network.stamp(i * self.n + j)
                if order >= 0:
                    holds: cython.bint = self.sequence(network, min(i, j), max(i, j), order)
                else:
                    holds = i == j or self.separate(network, i, j)
                if not holds:
                    return self.blame(network, i, j, order)
        return True

    @cython.cfunc
    def inequalities(self, network: Network) -> list[Any]:
        found = []
        for pair, order in self.given_orders.items():
            if network.size(order) == 1:
                i, j = pair[::-1] if network.min(order) else pair
                terms = [(self.origins[i], 1), (self.origins[j], -1)]
                found.append((terms, -network.min(self.sizes[i])))
        return found

    @cython.cfunc
    def blame(self, network: Network, i: Int, j: Int, order: Var) -> cython.bint:
        d = self.dimensions
        for k in range(d):
            self.blamed[2 * k] = self.origins[i * d + k]
            self.blamed[2 * k + 1] = self.origins[j * d + k]
        self.blamed[2 * d] = order
        network.blame(self.blamed, 2 * d + (order >= 0))
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def may_precede(self, network: Network, a: Int, b: Int) -> cython.bint:
        domains = network.domains
        end = domains[self.origins[a]].min + domains[self.sizes[a]].min
        return end <= domains[self.origins[b]].max

    @cython.cfunc
    @cython.inline
    def precede(self, network: Network, a: Int, b: Int) -> cython.bint:
        first, second = network.domains + self.origins[a], network.domains + self.origins[b]
        size = network.domains + self.sizes[a]
        end, latest = first.min + size.min, second.max - size.min
        if end > second.min and not network.set_min(self.origins[b], end):
            return False
        if latest < first.max and not network.set_max(self.origins[a], latest):
            return False
        return size.size == 1 or network.set_max(self.sizes[a], second.max - first.min)

    @cython.cfunc
    @cython.inline
    def sequence(self, network: Network, i: Int, j: Int, order: Var) -> cython.bint:
        chosen = network.domains + order
        if chosen.size > 1:
            ahead, behind = self.may_precede(network, i, j), self.may_precede(network, j, i)
            if ahead == behind:  # failing with the order still open gives it weight in search
                return ahead
            network.fix(order, behind)
        return self.precede(network, j, i) if chosen.min else self.precede(network, i, j)

    @cython.cfunc
    def separate(self, network: Network, i: Int, j: Int) -> cython.bint:
        d, ways, before, after, shared = self.dimensions, 0, -1, -1, False
        for k in range(d):
            a, b = i * d + k, j * d + k
            ahead, behind = self.may_precede(network, a, b), self.may_precede(network, b, a)
            if ahead or behind:
                if ways:
                    return True
                ways, shared = 1, ahead and behind
                before = a if ahead else b
                after = a + b - before
        empty = -1
        for k in range(2 * d if self.ignore_empty else 0):
            size = self.sizes[i * d + k if k < d else j * d + k - d]
            if network.has(size, 0):
                if ways or (empty >= 0 and empty != size):
                    return True
                empty = size
        if not ways:
            return empty >= 0 and network.fix(empty, 0)
        if shared:
            return self.keep_off(network, before, after) and self.keep_off(network, after, before)
        return self.precede(network, before, after)

    @cython.cfunc
    def keep_off(self, network: Network, a: Int, b: Int) -> cython.bint:
        """Remove the origins of a that are neither before b nor after it."""
        domains, other = network.domains, network.domains + self.origins[b]
        low = other.max - domains[self.sizes[a]].min + 1
        high = other.min + domains[self.sizes[b]].min - 1
        narrow: cython.bint = domains[self.origins[a]].bits != cython.NULL
        return low > high or not narrow or network.remove_range(self.origins[a], low, high)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note is a pair, and every way for it to lie apart was shut."""
        past.suppose_not(atom)
        i, j, d = note // self.n, note % self.n, self.dimensions
        order = self.orders[note] if self.orders else -1
        if order >= 0 and past.is_fixed(order):
            past.cite_value(order)
            first = max(i, j) if past.low(order) else min(i, j)
            return self.cite_too_late(past, first, i + j - first)
        for k in range(d):
            a, b = i * d + k, j * d + k
            if not (self.cite_too_late(past, a, b) and self.cite_too_late(past, b, a)):
                return False
            if self.ignore_empty and not (
                cite_absent(past, self.sizes[a], 0) and cite_absent(past, self.sizes[b], 0)
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_too_late(self, past: Past, a: Int, b: Int) -> cython.bint:
        size = past.low(self.sizes[a])
        past.cite_low(self.sizes[a], size)
        return cite_overrun(past, self.origins[a], size, self.origins[b])
