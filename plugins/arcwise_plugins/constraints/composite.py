"""The base of the propagators that only post others."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arcwise import Network


class Composite:
    """A subclass posts its parts in `subscribe`, and they do all the filtering."""

    priority = 0

    def __init__(self, constraint: Any, variables: Sequence[int]) -> None:
        self.constraint = constraint
        self.variables: Sequence[int] = list(variables)

    def propagate(self, network: "Network") -> bool:
        return True


def rows_of(items: Sequence[Any], count: int) -> list[list[Any]]:
    """Cut `items` into `count` rows of one length."""
    width = len(items) // max(count, 1)
    return [list(items[i * width : (i + 1) * width]) for i in range(count)]
