"""The record of one run."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

FAILURES = ("crashed", "hung", "memory-out", "error")
MEASURES = ("seconds", "cpu_seconds", "memory")
"""The efforts that are not counters."""


class Row(NamedTuple):
    """One run of one pipeline on one instance. docs/experiments.md describes the fields."""

    instance: str
    pipeline: str
    seed: int
    repeat: int
    goal: str
    status: str
    solved: bool = False
    complete: bool = False
    count: int | None = None  # type: ignore[assignment]
    objective: int | None = None
    sense: str = ""
    seconds: float | None = None
    memory: int | None = None
    counters: dict[str, int] = {}
    message: str = ""
    instance_hash: str = ""
    definition: str = ""
    versions: str = ""
    machine: str = ""
    finished: str = ""
    bound: int | None = None
    cpu_seconds: float | None = None
    progress: Sequence[Sequence[Any]] = ()
    sitting: str = ""

    def measure(self, name: str) -> float | None:
        value: Any = getattr(self, name) if name in MEASURES else None
        return self.counters.get(name) if value is None else float(value)


def printable(name: str) -> str:
    """With escapes for what no page, figure or terminal should be given."""
    if name.isprintable():
        return name
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def digits(number: float) -> str:
    """A number of any length as text, which `str` may refuse."""
    return format(Decimal(number), "f") if isinstance(number, int) else repr(number)
