"""The executor for many machines, on a Dask scheduler that is already running.

A Dask task hands its item to a watched process of its own, as the local executor does, so a
plugin that crashes or hangs never takes a Dask worker with it. If a Dask worker is lost, the
scheduler gives its items to another.
"""

import os
import pickle
import queue
import threading
from collections import deque
from contextlib import suppress
from importlib import import_module
from typing import Any

from attrs import define, field, frozen

from arcwise import InputError, PluginError
from arcwise.plugin import options
from arcwise_plugins.parallel._packing import pack
from arcwise_plugins.parallel._protocol import Job, Message
from arcwise_plugins.parallel._worker import CHECK_EVERY, Worker

_IDLE_SECONDS = 30


class DaskExecutor:
    """The workers of a Dask cluster, which must be a trusted one."""

    remote = True

    @frozen
    class Options:
        address: str | None = options.custom(
            None, "the scheduler's; by default, DASK_SCHEDULER_ADDRESS", "tcp://HOST:PORT", str
        )
        workers: int | None = options.integer(
            None, "the most items to run at once; by default, all the cluster takes", minimum=1
        )
        timeout: float = options.number(30, "seconds to wait for the scheduler and one worker")

    def __init__(self, options: Options) -> None:
        try:
            self._distributed: Any = import_module("distributed")
        except ImportError:
            raise InputError(
                "the dask executor needs the cluster extra: pip install '.[cluster]' in "
                "Arcwise's source folder"
            ) from None
        self._options = options
        self._client: Any = None
        self._address = options.address or os.environ.get("DASK_SCHEDULER_ADDRESS")
        if not self._address:
            raise InputError("the dask executor needs the address of a running scheduler")
        self._token = f"arcwise-{os.urandom(8).hex()}"
        self._news: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._unread: deque[Message] = deque()
        self._futures: dict[str, tuple[int, Any]] = {}
        self.capacity = 1

    def start(self, job: Job, seconds: float | None, memory: int | None) -> None:
        packed, timeout = pack(job), self._options.timeout
        try:
            self._client = self._distributed.Client(
                self._address, timeout=timeout, set_as_default=False
            )
            self._client.wait_for_workers(1, timeout=timeout)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask cluster is ready at {self._address}: {error}") from None
        self._client.subscribe_topic(self._token, lambda event: self._news.put(event[1]))
        # A task and not scattered data, so that it outlives the worker that holds it.
        self._job = self._client.submit(_keep, (packed, seconds, memory), key=self._token)
        self._count_threads()

    def submit(self, key: int, item: Any) -> None:
        name = f"{self._token}-{key}"
        future = self._client.submit(_attend, self._token, self._job, key, pack(item), key=name)
        self._futures[name] = key, future
        future.add_done_callback(self._news.put)

    def receive(self, timeout: float) -> Message | None:
        if self._unread:
            return self._unread.popleft()
        try:
            news = self._news.get(timeout=timeout)
        except queue.Empty:
            if self._client.status != "running":
                raise PluginError(f"lost the Dask scheduler at {self._address}") from None
            return None
        if not isinstance(news, bytes):
            key, future = self._futures.pop(news.key)
            try:
                news = future.result()
                if key % 64 == 63:  # workers come and go
                    self._count_threads()
            except self._distributed.KilledWorker:
                return Message(key, "crashed", "every Dask worker that took it died")
            except Exception as error:
                raise PluginError(f"the Dask cluster at {self._address} failed: {error}") from None
        fields = pickle.loads(news)
        self._unread += [*fields[len(Message._fields) :], Message(*fields[: len(Message._fields)])]
        return self._unread.popleft()

    def close(self) -> None:
        client, self._client = self._client, None
        if client is None:
            return
        with suppress(Exception):  # the cluster may be gone, and then so is the work
            if client.status == "running":
                client.cancel([future for _, future in self._futures.values()])
                client.run(_dismiss, self._token, on_error="ignore", callback_timeout=10)
        client.close()

    def _count_threads(self) -> None:
        # Twice the threads, so that none waits for the network between two items.
        self.capacity = self._options.workers or max(2 * sum(self._client.nthreads().values()), 1)


@define
class _Crew:
    """The processes that one Dask worker keeps for one job."""

    idle: dict[Worker, threading.Timer] = field(factory=dict)
    dismissed: bool = False


_crews: dict[str, _Crew] = {}
_lock = threading.Lock()


def _keep(setting: Any) -> Any:
    return setting


def _attend(token: str, setting: tuple[bytes, float, int], key: int, item: bytes) -> bytes:
    """Runs in a thread of a Dask worker."""
    host: Any = import_module("distributed").get_worker()
    with _lock:
        crew = _crews.setdefault(token, _Crew())
        worker, timer = crew.idle.popitem() if crew.idle else (None, None)
    if timer is not None:
        timer.cancel()
    worker = worker or Worker(*setting)
    worker.submit(key, item)
    last_note: list[Message] = []
    try:
        while not crew.dismissed and _is_wanted(host, f"{token}-{key}"):
            message = worker.read() if worker.connection.poll(CHECK_EVERY) else None
            message = message or (worker.check() if worker.alive else None)
            if message and message.kind != "note":
                # A note may be overtaken, and the last is all that a failed job leaves behind.
                return pack((*message, *(last_note if message.kind != "done" else ())))
            if message:
                last_note = [message]
                host.log_event(token, pack(tuple(message)))
        worker.close()
        raise PluginError("the work was cancelled")
    finally:
        _rest(crew, worker)


def _is_wanted(host: Any, name: str) -> bool:
    """False once the client has gone without a word, as after kill -9."""
    task = host.state.tasks.get(name)
    return task is not None and task.state != "cancelled"


def _rest(crew: _Crew, worker: Worker) -> None:
    def retire() -> None:
        with _lock:
            if crew.idle.get(worker) is timer:
                del crew.idle[worker]
                worker.close()

    timer = threading.Timer(0 if crew.dismissed else _IDLE_SECONDS, retire)
    timer.daemon = True
    with _lock:
        if worker.alive:
            crew.idle[worker] = timer
            timer.start()


def _dismiss(token: str) -> None:
    with _lock:
        crew = _crews.pop(token, _Crew())
        crew.dismissed = True
        while crew.idle:
            worker, timer = crew.idle.popitem()
            timer.cancel()
            worker.close()
