"""The reasons of time-tabling: a few moments, and the tasks that certainly ran at each.

Schutt, Feydy, Stuckey and Wallace, 2011.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import Int, Network, Past, Value
from cython.cimports.arcwise_plugins.constraints.inline import to_cells


class Loads:
    def __init__(self, network: Network, variables: Sequence[int]) -> None:
        n: Int = len(variables) // 3
        self.n, self.starts, self.capacity = n, to_cells(network, variables), variables[3 * n]
        self.lengths, self.heights = self.starts + n, self.starts + 2 * n
        self.tasks, self.begins = network.allocate(n), network.allocate(n)
        self.ends, self.sizes = network.allocate(n), network.allocate(n)

    def measure(self, past: Past) -> cython.bint:
        """Find the compulsory parts. False if a task may give room back, which is not explained."""
        self.count = 0
        for i in range(self.n):
            if past.given_low(self.heights[i]) < 0:
                return False
            k = self.count
            self.tasks[k], self.sizes[k] = i, past.low(self.heights[i])
            self.begins[k] = past.high(self.starts[i])
            self.ends[k] = past.low(self.starts[i]) + past.low(self.lengths[i])
            if self.begins[k] < self.ends[k] and self.sizes[k]:
                self.count += 1
        return True

    def cite_overload(self, past: Past) -> cython.bint:
        capacity = past.high(self.capacity)
        for k in range(self.count):
            if self._load(self.begins[k], -1) > capacity:
                self._cite_load(past, self.begins[k], self.begins[k], -1, capacity)
                past.cite_high(self.capacity, capacity)
                return True
        return False

    def cite_no_room(self, past: Past, task: Int) -> cython.bint:
        """Wherever it started, the task would run at some moment that is too full for it."""
        x, length = self.starts[task], past.low(self.lengths[task])
        capacity, height = past.high(self.capacity), past.low(self.heights[task])
        if length <= 0:
            return False
        past.cite_low(self.lengths[task], length)
        past.cite_low(self.heights[task], height)
        past.cite_high(self.capacity, capacity)
        room, start, latest = capacity - height, past.low(x), past.high(x)
        if room < 0:
            return True
        while start <= latest:
            full = start - 1  # the last such moment
            for k in range(self.count):
                time = min(self.ends[k], start + length) - 1
                if time > full and time >= self.begins[k] and self._load(time, task) > room:
                    full = time
            if full < start:
                return False
            if start == past.low(x):
                past.cite_low(x, full - length + 1)
            start = self._cite_load(past, full, max(full, latest), task, room) + 1
        past.cite_high(x, start - 1)
        return True

    def _load(self, time: Value, without: Int) -> Int:
        load: Int = 0
        for k in range(self.count):
            if self.begins[k] <= time < self.ends[k] and self.tasks[k] != without:
                load += self.sizes[k]
        return load

    def _cite_load(self, past: Past, time: Value, until: Value, without: Int, room: Int) -> Value:
        """Tasks that exceed the room from `time` to `until`, or to the earlier moment returned."""
        load: Int = 0
        needed: Int = 0
        while load <= room:
            if self.begins[needed] <= time < self.ends[needed] and self.tasks[needed] != without:
                load, until = load + self.sizes[needed], min(until, self.ends[needed] - 1)
            needed += 1
        for k in range(needed):
            i = self.tasks[k]
            if self.begins[k] <= time < self.ends[k] and i != without:
                length = past.low(self.lengths[i])
                past.cite_high(self.starts[i], time)
                past.cite_low(self.starts[i], until - length + 1)
                past.cite_low(self.lengths[i], length)
                past.cite_low(self.heights[i], self.sizes[k])
        return until
