"""Carries messages in one process, with random delays that keep each channel in order."""

from heapq import heappop, heappush
from itertools import count
from typing import Any

from arcwise import Stopped

from ._host import Envelope, Host, Step

_EFFORT = 200


class Simulation:
    def __init__(
        self, hosts: list[Host], names: list[str], stats: Any, delay: int, lives: dict[int, int]
    ) -> None:
        """`lives` says how many more messages some agents take before they are lost."""
        self.hosts, self.names, self.stats = hosts, names, stats
        self.delay, self.lives = delay, lives
        self.events: list[tuple[int, int, int, Envelope | None]] = []
        self.now, self.serials = 0, count()
        self.last_arrival: dict[tuple[int, int], int] = {}
        self.resuming: set[int] = set()

    def send(self, source: int, target: int, envelope: Envelope) -> None:
        arrival = max(self._later(), self.last_arrival.get((source, target), 0))
        self.last_arrival[source, target] = arrival
        heappush(self.events, (arrival, next(self.serials), target, envelope))

    def advance(self) -> tuple[int, Step] | None:
        if not self.events:
            return None
        self.now, _, target, envelope = heappop(self.events)
        if envelope is None:
            self.resuming.remove(target)
        elif target in self.lives:
            if not self.lives[target]:
                raise Stopped(f"agent {self.names[target]} was lost: a message cannot reach it")
            self.lives[target] -= 1
        step = self.hosts[target].step([] if envelope is None else [envelope], _EFFORT)
        if step.is_busy and target not in self.resuming:
            self.resuming.add(target)
            heappush(self.events, (self._later(), next(self.serials), target, None))
        return target, step

    def _later(self) -> int:
        return self.now + 1 + int(self.stats.draw(self.delay))
