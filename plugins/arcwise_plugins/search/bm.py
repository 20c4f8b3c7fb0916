"""Backmarking.

Visits the nodes of `bt`, but marks how far each value's back-checks got. A check whose past
variables have kept their values since is not made again: if it failed the value fails at once,
and if it passed it is skipped. Time O(e d^n), memory O(nd). Gaschnig, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Cells, Int, Var, position_of
from cython.cimports.arcwise_plugins.search.bt import Backtracking


@cython.cclass
class Backmarking(Backtracking):
    """Backmarking: backtracking that never repeats a check whose outcome it knows."""

    clock: Int
    assigned_at: Cells  # by level
    first_value: Cells  # by variable: where its values start in the next two
    marks: Cells  # the check that the value failed, or the end of its checks
    marked_at: Cells  # 0 for never

    @cython.cfunc
    def start(self) -> None:
        Backtracking.start(self)
        self.require_static_order("bm", "its marks hold only while the past keeps its order")
        network, n = self.network, self.network.variable_count
        self.assigned_at, self.first_value = network.allocate(n), network.allocate(n + 1)
        for x in range(n):
            self.first_value[x + 1] = self.first_value[x] + network.domains[x].capacity
        self.marks = network.allocate(self.first_value[n])
        self.marked_at = network.allocate(self.first_value[n])

    @cython.cfunc
    def consistent(self, x: Var) -> cython.bint:
        self.clock += 1
        self.assigned_at[self.level] = self.clock
        domain = self.network.domains + x
        if domain.bits == cython.NULL:  # too many values to mark
            return Backtracking.consistent(self, x)
        value = self.first_value[x] + position_of(domain, self.assignment[x])
        first, end = self.checks.first[self.level], self.checks.first[self.level + 1]
        then = self.marked_at[value]
        mark = self.marks[value] if then else first
        if then and mark < end and self.unchanged(mark, then):
            return False
        while mark > first and not self.unchanged(mark - 1, then):
            mark -= 1
        failed = self.first_failure(mark)
        self.marks[value], self.marked_at[value] = end if failed < 0 else failed, self.clock
        return failed < 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def unchanged(self, check: Int, then: Int) -> cython.bint:
        """Whether the past variables of a check still have the values they had then."""
        level = self.checks.levels.items[check]
        return level < 0 or self.assigned_at[level] < then
