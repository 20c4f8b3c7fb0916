"""The contract between executors and those who use them."""

import os
from collections.abc import Callable, Generator
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from arcwise.plugin import Registry, default_registry

_HEARTBEAT = 0.05


class Message(NamedTuple):
    """News of one item. Every kind but "note" is the last about it."""

    key: int
    kind: Literal["note", "done", "error", "crashed", "hung", "memory-out"]
    value: Any
    """What the job told or returned; after a failure, a sentence that says what happened."""
    peak: int | None = None
    """The bytes that the job took beyond an idle worker, if they were measured."""


class Channel(Protocol):
    """A running job's line to its executor."""

    def tell(self, note: Any) -> None:
        """Send word of progress. Notes may come late, twice or never."""

    def allow(self, seconds: float) -> None:
        """Ask to be taken for hung only after this much more time."""


Job: TypeAlias = Callable[[Any, Channel], Any]


class Executor(Protocol):
    """Decides where workers are, and passes items to them and messages back."""

    capacity: int
    """How many items to keep submitted, once it has started."""
    remote: bool
    """Whether its workers may be unable to see this machine's files."""

    def start(self, job: Job, seconds: float | None, memory: int | None) -> None:
        """Get ready to call `job(item, channel)`, each call within these limits."""

    def submit(self, key: int, item: Any) -> None: ...

    def receive(self, timeout: float) -> Message | None: ...

    def close(self) -> None:
        """Stop whatever still runs. It may be called whether or not `start` succeeded."""


def dispatch(
    executor: Executor,
    take: Callable[[], Any],
    heartbeat: Callable[[], None] = lambda: None,
    *,
    eager: bool = False,
) -> Generator[tuple[Any, Message], None, None]:
    """Keep a started executor busy with items from `take`, and yield each with its messages.

    `take` returns None when it has nothing for now. That is the end if nothing is running.
    If `eager`, a free worker gets its next item before the caller hears of its last.
    """
    running: dict[int, Any] = {}
    submitted = 0

    def refill() -> None:
        nonlocal submitted
        while len(running) < executor.capacity and (item := take()) is not None:
            running[submitted] = item
            executor.submit(submitted, item)
            submitted += 1

    refill()
    while running:
        message = executor.receive(_HEARTBEAT)
        if message is not None and message.key in running:
            item = running[message.key] if message.kind == "note" else running.pop(message.key)
            if eager:
                refill()
            yield item, message
            refill()
        heartbeat()


class Plugins:
    """A registry that pickles: where it arrives, its `--plugin` files are loaded again."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry

    def __reduce__(self) -> tuple[Any, ...]:
        sources = []
        for path in self.registry.files:
            with open(path, "rb") as file:
                sources.append((os.path.basename(path), file.read()))
        return _load_plugins, (sources,)


def _load_plugins(sources: list[tuple[str, bytes]]) -> Plugins:
    import tempfile

    for name, source in sources:
        path = os.path.join(tempfile.mkdtemp(), name)
        with open(path, "wb") as file:
            file.write(source)
        default_registry().load_file(path)
    return Plugins(default_registry())
