"""What a run counts, when it must stop, and its seeded random numbers."""

from collections.abc import Callable
from time import monotonic

import cython
from cython.cimports.arcwise.engine.bits import Int, Word
from cython.cimports.cpython.exc import PyErr_CheckSignals

from arcwise.errors import Stopped

_COUNTERS = (
    *("nodes", "checks", "revisions", "failures", "words", "propagations", "restarts"),
    *("pairs_removed", "edges_added", "nogoods", "prunings"),
)


class Meter:
    """One per run, shared by all its networks as `network.stats`."""

    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        nodes: int
        checks: int
        revisions: int
        failures: int
        words: int
        propagations: int
        restarts: int
        pairs_removed: int
        edges_added: int
        nogoods: int
        prunings: int
        memory: int
        fuel: int
        burnt: int
        halted: str | None

        def tick(self, work: int) -> int: ...
        def count_node(self) -> int: ...

    def __init__(self, seed: int = 0) -> None:
        self.node_limit = 2**62
        self.deadline = float("inf")
        self.on_progress: Callable[[], None] | None = None
        self.extra: dict[str, int] = {}
        self.state = seed % 2**64
        self.next_progress, self.next_yield = monotonic() + 0.2, 0.0

    def add(self, counter: str, amount: int = 1) -> None:
        """Add to a counter of the plugin's own; it shows beside the standard ones."""
        self.extra[counter] = self.extra.get(counter, 0) + amount

    def add_nodes(self, nodes: Int) -> None:
        """For a search that does not go through `network.decide`. It stops at the node limit."""
        if nodes > self.node_limit - self.nodes:
            self.nodes = max(self.nodes, self.node_limit)
            self._stop_at_node_limit()
        self.nodes += nodes
        self.poll()

    def counters(self) -> dict[str, int]:
        counted = {name: getattr(self, name) for name in _COUNTERS}
        return counted | {"lookups": self.checks + self.words} | self.extra

    def work(self) -> Int:
        """The steps ticked so far: a clock that reads the same in every run with one seed."""
        return self.burnt - self.fuel

    def spend(self, steps: Int) -> None:
        """`tick`, for Python."""
        self.tick(steps)

    def halt(self, reason: str) -> None:
        """Have the whole run stop, the next time that it polls."""
        self.halted = reason

    def poll(self) -> None:
        """Raise `Stopped` at the time limit, or `KeyboardInterrupt` after Ctrl-C."""
        self.burnt, self.fuel = self.work() + 20_000, 20_000
        PyErr_CheckSignals()
        if self.halted is not None:
            raise Stopped(self.halted)
        now: cython.double = monotonic()
        if now >= self.deadline:
            raise Stopped("time limit")
        if now >= self.next_yield:  # compiled loops would never let another thread run
            with cython.nogil:
                pass
            self.next_yield = monotonic() + 0.005
        if now >= self.next_progress and self.on_progress is not None:
            self.next_progress = now + 0.2
            self.on_progress()

    @cython.overflowcheck(False)
    def draw(self, count: Int) -> Int:
        """A random integer from 0 to count - 1 (SplitMix64)."""
        if count <= 0:
            raise ValueError("there is nothing to draw from")
        self.state += cython.cast(Word, 0x9E3779B97F4A7C15)
        mixed: Word = self.state
        mixed = (mixed ^ (mixed >> 30)) * cython.cast(Word, 0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> 27)) * cython.cast(Word, 0x94D049BB133111EB)
        return (mixed ^ (mixed >> 31)) % cython.cast(Word, count)

    def uniform(self) -> cython.double:
        """A random number from 0 up to, but not including, 1."""
        return self.draw(9007199254740992) / 9007199254740992.0

    def _stop_at_node_limit(self) -> None:
        raise Stopped("node limit")
