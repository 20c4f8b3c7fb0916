"""The reasons of the rules on sets of tasks: a window, and tasks whose work overfills it.

A task is cited by the window's bounds rather than its own, and the window is made as wide as
the work allows. Each reason is found again in the past and checked there, so nothing is stored.
Vilím, 2005; Schutt, Feydy and Stuckey, 2013.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import Int, Network, Past, Value
from cython.cimports.arcwise_plugins.constraints.inline import sort_by, to_cells


class Windows:
    """A task counts with its least length and height, and not at all if either is 0."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        count: int
        work: int
        opening: int

    def __init__(
        self,
        network: Network,
        starts: Sequence[int],
        lengths: Sequence[int],
        heights: Sequence[int],
    ) -> None:
        n: Int = len(starts)
        self.n, self.starts, self.lengths = n, to_cells(network, starts), to_cells(network, lengths)
        if heights:
            self.heights = to_cells(network, heights)
        self.earliest, self.latest = network.allocate(n), network.allocate(n)
        self.spans, self.works = network.allocate(n), network.allocate(n)
        self.members, self.chosen = network.allocate(n), network.allocate(n)
        self.by_start = to_cells(network, range(n))

    def measure(self, past: Past, capacity: Int, backwards: cython.bint) -> cython.void:
        """Read the tasks, with time reversed if `backwards`. The capacity must be positive."""
        self.capacity, self.backwards = capacity, backwards
        for i in range(self.n):
            low, high = past.low(self.starts[i]), past.high(self.starts[i])
            span = self.spans[i] = max(past.low(self.lengths[i]), 0)
            self.earliest[i] = -high - span if backwards else low
            self.latest[i] = -low - span if backwards else high
            self.works[i] = span * past.low(self.heights[i]) if self.heights else span
        sort_by(self.by_start, self.earliest, self.n)

    def deadline(self, task: Int) -> Value:
        return self.latest[task] + self.spans[task]

    def cite_overload(self, past: Past, deadline: Value) -> cython.bint:
        """Some window that closes at the deadline holds more work than fits."""
        if not self._choose_window(deadline, -1):
            return False
        self._cite_window(past, -1)
        return True

    def cite_any_overload(self, past: Past) -> cython.bint:
        for k in range(self.n):
            if self.cite_overload(past, self.deadline(self.by_start[k])):
                return True
        return False

    def cite_precedences(self, past: Past, task: Int) -> cython.bint:
        """On a machine, those that start before the task can end leave it no time to start."""
        end = self.earliest[task] + self.spans[task]
        if not (self.works[task] and self._choose_predecessors(task, end)):
            return False
        self._cite_from(past, task, self.earliest[task])
        self._cite_predecessors(past, task, end)
        return True

    def cite_edge(self, past: Past, task: Int) -> cython.bint:
        """The same, where the task ends late because it would overfill a window otherwise."""
        for k in range(self.n if self.works[task] else 0):
            deadline = self.deadline(self.by_start[k])
            if deadline < self.earliest[task] + self.spans[task]:
                continue
            if not self._choose_window(deadline, task):
                continue
            count, end = past.premise_count, self._cite_window(past, task)
            if self.deadline(task) < end:
                self._cite_by(past, task, end - 1 - self.spans[task])
                return True
            if self._choose_predecessors(task, end):
                self._cite_predecessors(past, task, end)
                return True
            past.premise_count = count
        return False

    def _choose_window(self, deadline: Value, extra: Int) -> cython.bint:
        for i in range(self.n):
            self.members[i] = i == extra or self.deadline(i) <= deadline
        return self._choose(deadline)

    def _choose_predecessors(self, task: Int, end: Value) -> cython.bint:
        for i in range(self.n):
            self.members[i] = i != task and self.latest[i] < end
        return self._choose(self.latest[task])

    def _choose(self, time: Value) -> cython.bint:
        """Choose members that cannot all be done by this time, with none to spare."""
        excess: Int = 0
        self.count = self.work = 0
        for k in range(self.n - 1, -1, -1):
            i = self.by_start[k]
            if self.members[i] and self.works[i]:
                self.chosen[self.count], self.opening = i, self.earliest[i]
                self.count += 1
                self.work += self.works[i]
                excess = self.work - self.capacity * (time - self.opening)
                if excess > 0:
                    break
        if excess <= 0:
            return False
        for k in range(self.count - 2, -1, -1):
            work = self.works[self.chosen[k]]
            if work < excess:
                excess -= work
                self.work -= work
                self.count -= 1
                self.chosen[k] = self.chosen[self.count]
        return True

    def _cite_window(self, past: Past, extra: Int) -> Value:
        """Returns the earliest end of the chosen work. All but `extra` are cited to end sooner."""
        end = self.opening + (self.work - 1) // self.capacity + 1
        for k in range(self.count):
            i = self.chosen[k]
            self._cite_work(past, i)
            self._cite_from(past, i, self.opening)
            if i != extra:
                self._cite_by(past, i, end - 1 - self.spans[i])
        return end

    def _cite_predecessors(self, past: Past, task: Int, end: Value) -> cython.int:
        """Given that the task does not end before `end`."""
        self._cite_work(past, task)
        self._cite_by(past, task, self.latest[task])
        for k in range(self.count):
            i = self.chosen[k]
            self._cite_work(past, i)
            self._cite_from(past, i, self.latest[task] + 1 - self.work)
            self._cite_by(past, i, end - 1)
        return 0

    def _cite_work(self, past: Past, task: Int) -> cython.int:
        if self.heights:
            past.cite_low(self.heights[task], past.low(self.heights[task]))
        return past.cite_low(self.lengths[task], self.spans[task])

    def _cite_from(self, past: Past, task: Int, time: Value) -> cython.int:
        """That it starts at this time or later."""
        if self.backwards:
            return past.cite_high(self.starts[task], -time - self.spans[task])
        return past.cite_low(self.starts[task], time)

    def _cite_by(self, past: Past, task: Int, time: Value) -> cython.int:
        """That it starts at this time or earlier."""
        if self.backwards:
            return past.cite_low(self.starts[task], -time - self.spans[task])
        return past.cite_high(self.starts[task], time)
