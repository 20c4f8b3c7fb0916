"""The pluggy hooks. A full plugin (entry point group `arcwise`, or `--plugin`) implements any."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from arcwise.context import Context
    from arcwise.registry import Component
    from arcwise.result import Solution, StageReport

hookimpl = pluggy.HookimplMarker("arcwise")
_hookspec = pluggy.HookspecMarker("arcwise")


@_hookspec
def arcwise_components() -> "Iterable[Component] | None":
    """Add propagators, strategies, readers, commands and the like."""


@_hookspec
def arcwise_observers(context: "Context") -> Iterable[Any] | None:
    """Add observers to the event bus of a run."""


@_hookspec
def arcwise_wrap_stage(
    stage: "StageReport", context: "Context"
) -> AbstractContextManager[Any] | None:
    """Return a context manager to hold open while the stage runs."""


@_hookspec
def arcwise_solution(solution: "Solution", context: "Context") -> None:
    """A checked solution is about to reach the user."""
