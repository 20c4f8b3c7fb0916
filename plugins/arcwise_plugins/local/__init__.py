"""Local searches, and the protocol by which a kind of constraint counts its own conflicts."""

from typing import Protocol

from arcwise_plugins.local.jump.jumper import Jumper

__all__ = ["ConflictCounter", "Jumper"]


class ConflictCounter(Protocol):
    """Counts the conflicts of one constraint while its variables change one at a time.

    Register the class under "arcwise.conflict_counters" by the name of its kind. It is built as
    `Cls(constraint, network)`, with no variable assigned. A place is an index into
    `constraint.scope`. docs/local-search.md lists the optional methods.
    """

    def clear(self) -> None:
        """Unassign every variable."""

    def count_if(self, place: int, value: int) -> int:
        """The conflicts there would be if one variable took this value and the others stayed.

        Once all are assigned, it is 0 exactly when the constraint holds, and else positive.
        """

    def assign(self, place: int, value: int) -> None:
        """A variable takes its first value, or another one."""
