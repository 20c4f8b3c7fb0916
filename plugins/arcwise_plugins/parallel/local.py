"""The default executor: worker processes on this machine, started as they are needed."""

import os
import pickle
import select
import sys
from multiprocessing.connection import wait
from typing import Any

from attrs import frozen

from arcwise.plugin import options
from arcwise_plugins.parallel._packing import pack
from arcwise_plugins.parallel._protocol import Job, Message
from arcwise_plugins.parallel._worker import CHECK_EVERY, Worker, signals_deferred

_MOST_ON_WINDOWS = 60  # it cannot wait for many more pipes at once


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalExecutor:
    """Worker processes on this machine."""

    remote = False

    @frozen
    class Options:
        workers: int | None = options.integer(
            None, "how many processes; by default, one a core", minimum=1, maximum=1024
        )

    def __init__(self, options: Options) -> None:
        self.capacity = options.workers or _cores()
        if sys.platform == "win32":
            self.capacity = min(self.capacity, _MOST_ON_WINDOWS)
        self._hired: list[Worker] = []
        """Also one that an interrupt catches between idle and busy."""
        self._idle: list[Worker] = []
        self._busy: dict[int, Worker] = {}

    def start(self, job: Job, seconds: float | None, memory: int | None) -> None:
        forks = sys.platform == "linux" and hasattr(os, "fork")  # elsewhere, forking is unsafe
        self._job = job if forks else pack(job)
        self._limits = seconds, memory

    def submit(self, key: int, item: Any) -> None:
        packed = pack(item) if isinstance(self._job, bytes) else pickle.dumps(item)
        worker = self._idle.pop() if self._idle else self._hire()
        self._busy[worker.connection.fileno()] = worker
        worker.submit(key, packed)

    def receive(self, timeout: float) -> Message | None:
        for descriptor, worker in self._busy.items():
            if message := worker.check():
                return self._note(descriptor, message)
        for descriptor in self._ready(min(timeout, CHECK_EVERY)):
            if message := self._busy[descriptor].read():
                return self._note(descriptor, message)
        return None

    def close(self) -> None:
        with signals_deferred():  # `timeout`, for one, sends its signal twice
            for worker in self._hired:
                worker.close()
            self._hired, self._idle, self._busy = [], [], {}

    def _ready(self, seconds: float) -> list[int]:
        if not hasattr(select, "poll"):  # `wait` works everywhere, but costs as much as a tiny run
            ready = wait([worker.connection for worker in self._busy.values()], seconds)
            return [number for number, worker in self._busy.items() if worker.connection in ready]
        poller = select.poll()
        for descriptor in self._busy:
            poller.register(descriptor, select.POLLIN)
        return [descriptor for descriptor, _ in poller.poll(1000 * seconds)]

    def _hire(self) -> Worker:
        slot = min(set(range(len(self._busy) + 1)) - {w.slot for w in self._busy.values()})
        self._hired = [worker for worker in self._hired if worker.alive]
        self._hired.append(Worker(self._job, *self._limits, slot if self.capacity > 1 else None))
        return self._hired[-1]

    def _note(self, descriptor: int, message: Message) -> Message:
        worker = self._busy.pop(descriptor)
        if message.kind == "note":  # to the back of the line, so that it cannot drown the others
            self._busy[descriptor] = worker
        elif worker.alive:
            self._idle.append(worker)
        return message
