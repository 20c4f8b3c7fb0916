"""The base of the propagators that only post others."""

from collections.abc import Sequence
from functools import wraps
from typing import Any

from arcwise.plugin import PropagatorBase

__all__ = ["Composite", "rows_of"]


class Composite(PropagatorBase):
    """A subclass posts its parts in `subscribe`, and they do all the filtering."""

    priority = 0

    def __init_subclass__(cls) -> None:
        """The parts are compiled, and trust their variables. So those are checked first."""
        if subscribe := vars(cls).get("subscribe"):

            def checked(self: Composite, network: Any) -> None:
                self.check_operands(network)
                subscribe(self, network)

            cls.subscribe = wraps(subscribe)(checked)  # type: ignore[method-assign, assignment]

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint = constraint
        self.variables: Sequence[int] = list(variables)

    def propagate(self, network: Any) -> bool:
        return True


def rows_of(items: Sequence[Any], count: int) -> list[list[Any]]:
    """Cut `items` into `count` rows of one length."""
    width = len(items) // max(count, 1)
    return [list(items[i * width : (i + 1) * width]) for i in range(count)]
