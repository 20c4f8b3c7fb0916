"""The pluggy hooks. A full plugin (entry point group `arcwise`, or `--plugin`) implements any.

A `context` is the run's `Context`, a `stage` its `StageReport`, and a `solution` a `Solution`.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

import pluggy

hookimpl = pluggy.HookimplMarker("arcwise")
_hookspec = pluggy.HookspecMarker("arcwise")


@_hookspec
def arcwise_components() -> Iterable[Any] | None:
    """Add propagators, strategies, readers, commands and the like, each as a `Component`."""


@_hookspec
def arcwise_observers(context: Any) -> Iterable[Any] | None:
    """Add observers to the event bus of a run."""


@_hookspec
def arcwise_wrap_stage(stage: Any, context: Any) -> AbstractContextManager[Any] | None:
    """Return a context manager to hold open while the stage runs."""


@_hookspec
def arcwise_solution(solution: Any, context: Any) -> None:
    """A checked solution is about to reach the user."""
