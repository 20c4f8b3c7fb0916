"""The work list of i-consistency."""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Var,
)
from cython.cimports.arcwise_plugins.arc.queue import Queue


class Agenda:
    """For each arity, the variables that its tuples may not extend to. Low arities go first."""

    def __init__(self) -> None:
        self.queues: list[Any] = []
        self.arities: list[int] = []

    def add_arity(self, network: Network, arity: Int) -> None:
        self.queues.append(Queue(network))
        self.arities.append(arity)

    def push(self, y: Var) -> None:
        queue: Queue
        for queue in self.queues:
            queue.push(y)

    def is_empty(self) -> cython.bint:
        return self._first_waiting() < 0

    def pop(self) -> Var:
        """The next variable, whose arity is left in `arity`."""
        level = self._first_waiting()
        queue: Queue = self.queues[level]
        self.arity = self.arities[level]
        return queue.pop()

    def clear(self) -> None:
        queue: Queue
        for queue in self.queues:
            queue.clear()

    def _first_waiting(self) -> Int:
        for level in range(len(self.queues)):
            queue: Queue = self.queues[level]
            if queue.size:
                return level
        return -1
