"""Cumulative by time-tabling: no task may start where the load that is certain leaves no room.

A task certainly runs from its latest start to its earliest end. These parts add up to a profile,
kept as steps between events and never by time point, and each task jumps the steps that are
too high for it. Time O(n^2) at worst, whatever the horizon. Lahrichi, 1982.
"""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import (
    BOUNDS,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Var,
)
from cython.cimports.arcwise_plugins.constraints.inline import sort_by, to_cells
from cython.cimports.arcwise_plugins.constraints.scheduling.loads import Loads


@cython.final
@cython.cclass
class Timetable(Propagator):
    """`variables` are the starts, the lengths, the heights and the capacity."""

    cites = local = True
    priority = 7

    variables: Sequence[int]
    n: Int
    starts: Cells
    lengths: Cells
    heights: Cells
    capacity: Var
    events: Cells  # 2i is when task i begins to count, 2i + 1 when it stops
    changes: Cells  # by event
    by_time: Cells
    steps: Int
    times: Cells  # step k has `loads[k]` from `times[k]` to `times[k + 1]`
    loads: Cells
    past_loads: Loads
    relief: Int  # the most that negative heights can take off the load

    def __init__(self, variables: Sequence[int]) -> None:
        self.variables, self.n = variables, len(variables) // 3

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        n, self.starts = self.n, to_cells(network, self.variables)
        self.lengths, self.heights = self.starts + n, self.starts + 2 * n
        self.capacity, self.by_time = self.starts[3 * n], to_cells(network, range(2 * n))
        self.events, self.changes = network.allocate(2 * n), network.allocate(2 * n)
        self.times, self.loads = network.allocate(2 * n), network.allocate(2 * n)
        if network.journal is not None:
            self.past_loads = Loads(network, self.variables)
        for x in self.variables:
            network.watch(x, BOUNDS)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        peak = self.build_profile(network)
        if not network.set_min(self.capacity, peak):
            return False
        domains, capacity = network.domains, network.domains[self.capacity].max
        for i in range(self.n):
            length, height = domains + self.lengths[i], domains + self.heights[i]
            settled: cython.bint = (
                domains[self.starts[i]].size == 1 and length.size == 1 and height.size == 1
            )
            if settled or peak + height.max <= capacity or height.min < 0:
                continue
            network.stats.tick(self.steps)
            network.stamp(i + 1)
            if not self.fit(network, i, capacity):
                return False
        return True

    @cython.cfunc
    def build_profile(self, network: Network) -> Int:
        """Returns the peak. A negative height counts wherever its task may run."""
        domains, events, changes = network.domains, self.events, self.changes
        self.steps = self.relief = 0
        for i in range(self.n):
            start, length = domains + self.starts[i], domains + self.lengths[i]
            height = domains[self.heights[i]].min
            if height >= 0:
                events[2 * i], events[2 * i + 1] = start.max, start.min + length.min
            else:
                events[2 * i], events[2 * i + 1] = start.min, start.max + length.max
                self.relief -= height
            changes[2 * i] = height if events[2 * i] < events[2 * i + 1] else 0
            changes[2 * i + 1] = -changes[2 * i]
        sort_by(self.by_time, events, 2 * self.n)
        load: Int = 0
        peak: Int = 0
        for k in range(2 * self.n):
            event = self.by_time[k]
            if changes[event]:
                if self.steps == 0 or self.times[self.steps - 1] != events[event]:
                    peak = max(peak, load)
                    self.times[self.steps] = events[event]
                    self.steps += 1
                load += changes[event]
                self.loads[self.steps - 1] = load
        return peak

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def others(self, k: Int, i: Int) -> Int:
        """The load of step k without task i."""
        own: cython.bint = self.events[2 * i] <= self.times[k] < self.events[2 * i + 1]
        return self.loads[k] - self.changes[2 * i] if own else self.loads[k]

    @cython.cfunc
    def fit(self, network: Network, i: Int, capacity: Int) -> cython.bint:
        start, length = network.domains + self.starts[i], network.domains + self.lengths[i]
        height, times, last = network.domains + self.heights[i], self.times, self.steps - 1
        room, least = capacity - height.min, length.min
        if room + self.relief < 0:
            return network.set_max(self.lengths[i], 0)
        if least > 0:
            earliest, latest = start.min, start.max
            for k in range(last):
                if times[k] >= earliest + least:
                    break
                if times[k + 1] > earliest and self.others(k, i) > room:
                    earliest = times[k + 1]
                    if earliest > latest:
                        return False
            for k in range(last - 1, -1, -1):
                if times[k + 1] <= latest:
                    break
                if times[k] < latest + least and self.others(k, i) > room:
                    latest = times[k] - least
                    if earliest > latest:
                        return False
            x = self.starts[i]
            if not (network.set_min(x, earliest) and network.set_max(x, latest)):
                return False
        if length.size == 1 and height.size == 1:
            return True
        longest, highest = length.max, capacity + self.relief if least > 0 else height.max
        for k in range(last):
            if times[k + 1] > start.max:
                if self.others(k, i) > room:
                    longest = min(longest, max(times[k], start.max) - start.min)
                if max(times[k], start.max) < start.min + least:
                    highest = min(highest, capacity - self.others(k, i))
        return network.set_max(self.lengths[i], longest) and network.set_max(
            self.heights[i], highest
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """The note is 1 + the task that did not fit, or 0 for the profile itself."""
        past.suppose_not(atom)
        if not self.past_loads.measure(past):
            return False
        if note == 0:
            return self.past_loads.cite_overload(past)
        return self.past_loads.cite_no_room(past, note - 1)
