"""Carries messages between Dask actors, one for each agent.

The client relays them, with at most one call under way to each actor. That keeps each channel in
order, and makes the detection of silence exact: no call is under way and no message waits.
A call does a bounded amount of work, so one that does not return in time means a lost agent.
"""

import logging
import pickle
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from itertools import cycle
from time import monotonic, sleep
from typing import Any

from arcwise import ArcwiseError, InputError, Stopped

from ._host import Envelope, Host, Step
from ._options import Options

_EFFORT = 5000
_LOOPBACK = "127.0.0.1"
_CLOSING_SECONDS = 10


class Actor:
    def __init__(self, packed: bytes) -> None:
        self.host: Host = pickle.loads(packed)
        self.calls = 0

    def step(self, calls: int, packed: bytes) -> bytes:
        if calls != self.calls:
            raise RuntimeError("it was restarted without its state")
        self.calls += 1
        try:
            return pickle.dumps(self.host.step(pickle.loads(packed), _EFFORT))
        except ArcwiseError as error:  # the problem's fault, such as a predicate that raises
            return pickle.dumps(error)


class Cluster:
    def __init__(
        self, client: Any, hosts: list[Host], names: list[str], stats: Any, timeout: float
    ) -> None:
        self.client, self.names, self.stats, self.timeout = client, names, stats, timeout
        self.waiting: dict[int, list[Envelope]] = {}
        self.under_way: dict[int, tuple[Any, float]] = {}
        self.calls = [0] * len(hosts)
        # An actor lives for as long as its future does.
        self.futures = [
            client.submit(Actor, _pack(host), actor=True, pure=False, workers=[worker])
            for host, worker in zip(hosts, cycle(sorted(client.nthreads())))
        ]
        if len(self.futures) < len(hosts):
            raise Stopped("the Dask cluster has lost all its workers")
        self.actors = [self._started(number) for number in range(len(hosts))]

    def send(self, source: int, target: int, envelope: Envelope) -> None:
        self.waiting.setdefault(target, []).append(envelope)

    def advance(self) -> tuple[int, Step] | None:
        for target in [target for target in self.waiting if target not in self.under_way]:
            packed = _pack(self.waiting.pop(target))
            with self._talking_to(target):
                call = self.actors[target].step(self.calls[target], packed)
            self.calls[target] += 1
            self.under_way[target] = call, monotonic()
        while self.under_way:
            for target, (call, since) in self.under_way.items():
                if call.done():
                    del self.under_way[target]
                    return target, self._answer(target, call)
                self._check_on(target, since)
            sleep(0.0005)
        return None

    def _started(self, target: int) -> Any:
        future, since = self.futures[target], monotonic()
        while not future.done():
            self._check_on(target, since)
            sleep(0.002)
        with self._talking_to(target, "could not start"):
            return future.result(self.timeout)

    def _answer(self, target: int, call: Any) -> Step:
        with self._talking_to(target):
            step: Step | ArcwiseError = pickle.loads(call.result(self.timeout))
        if isinstance(step, ArcwiseError):
            raise step
        if step.is_busy:
            self.waiting.setdefault(target, [])
        return step

    def _check_on(self, target: int, since: float) -> None:
        self.stats.poll()
        lost = f"agent {self.names[target]} was lost"
        if self.futures[target].status in ("lost", "cancelled", "error"):
            raise Stopped(f"{lost}: its worker or the scheduler is gone")
        if monotonic() - since > self.timeout:
            raise Stopped(f"{lost}: no answer in {self.timeout:g} s")

    @contextmanager
    def _talking_to(self, target: int, fate: str = "was lost") -> Iterator[None]:
        try:
            with self.client.as_current():  # which is how an actor's handle finds its client
                yield
        except Exception as error:
            cause = str(error) or repr(error)
            raise Stopped(f"agent {self.names[target]} {fate}: {cause}") from None


def _pack(item: object) -> bytes:
    try:
        return bytes(import_module("cloudpickle").dumps(item))
    except Exception as error:
        raise InputError(f"an agent's constraints cannot be pickled for Dask: {error}") from None


@contextmanager
def connected(options: Options) -> Iterator[Any]:
    """A client of the user's scheduler, or of a cluster that ends with it."""
    try:
        distributed: Any = import_module("distributed")
    except ImportError:
        raise InputError("transport=dask needs the dask extra of arcwise-agents") from None
    with ExitStack() as stack:
        try:
            where = options.address
            if where is None:
                where = _local_cluster(distributed, options.workers)
                stack.callback(_close, where)
            client = distributed.Client(
                where,
                timeout=options.timeout,
                set_as_default=False,
                direct_to_workers=options.address is None,
            )
            stack.callback(_close, client)
            client.wait_for_workers(1, timeout=options.timeout)
            if options.address is None:
                client.run(_leave_ctrl_c_to_the_client)
        except (OSError, ValueError, RuntimeError) as error:
            if options.address is None:
                advice = "in a script, solve under `if __name__ == '__main__':`"
                raise InputError(f"Dask's workers did not start ({error}); {advice}") from None
            raise InputError(f"no Dask cluster is ready at {options.address}: {error}") from None
        yield client


def _local_cluster(distributed: Any, workers: int) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        # The scheduler serves health pages even with no dashboard, by default on a fixed port.
        dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


def _leave_ctrl_c_to_the_client() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _close(part: Any) -> None:
    with suppress(Exception):  # it may be gone already
        part.close(timeout=_CLOSING_SECONDS)
