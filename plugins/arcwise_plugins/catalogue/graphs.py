"""Constraints on variables that point at positions."""

from collections.abc import Sequence
from typing import Any

from attrs import field, frozen

from arcwise import Constraint, InputError
from arcwise.convert import (
    checked_term,
    to_flag,
)
from arcwise.plugin import (
    Term,
    to_terms,
)
from arcwise_plugins.catalogue._shapes import (
    parts,
    to_start,
)


@frozen(eq=False, slots=False, repr=False)
class Inverse(Constraint):
    """`forward[i] == j` implies `backward[j] == i`; on lists of one length, also the converse.

    The lists are numbered from `forward_start` and `backward_start`.
    """

    kind = "inverse"

    forward: tuple[Term, ...] = field(converter=to_terms)
    backward: tuple[Term, ...] = field(converter=to_terms)
    forward_start: int = field(default=0, converter=to_start)
    backward_start: int = field(default=0, converter=to_start)

    def __attrs_post_init__(self) -> None:
        if len(self.forward) > len(self.backward):
            raise InputError("the first list of an inverse cannot be longer than the second")

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.forward, *self.backward)

    def holds(self, values: Sequence[Any]) -> bool:
        forward, backward = parts(values, self.forward, self.backward)
        back = dict(enumerate(backward, self.backward_start))
        return all(back.get(j) == i for i, j in enumerate(forward, self.forward_start))


@frozen(eq=False, slots=False, repr=False)
class Channel(Constraint):
    """`flags[index]` is 1 and no other flag is, with the flags numbered from `start`."""

    kind = "channel"

    flags: tuple[Term, ...] = field(converter=to_terms)
    index: Term = field(converter=checked_term)
    start: int = field(default=0, converter=to_start)

    @property
    def terms(self) -> Sequence[Term]:
        return (*self.flags, self.index)

    def holds(self, values: Sequence[Any]) -> bool:
        return [i for i, flag in enumerate(values[:-1], self.start) if flag == 1] == [values[-1]]


@frozen(eq=False, slots=False, repr=False)
class Circuit(Constraint):
    """Going from node i to node `terms[i]`, numbered from `start`, makes one tour of all nodes.

    If `partial`, a node that points at itself is left out, and the tour has at least two nodes.
    """

    kind = "circuit"

    terms: tuple[Term, ...] = field(converter=to_terms)
    start: int = field(default=0, converter=to_start)
    partial: bool = field(default=False, converter=to_flag)

    def holds(self, values: Sequence[Any]) -> bool:
        successor = dict(enumerate(values, self.start))
        if set(values) != successor.keys():
            return False
        toured = [node for node in successor if not self.partial or successor[node] != node]
        if not toured:
            return not self.partial
        node, length = successor[toured[0]], 1
        while node != toured[0]:
            node, length = successor[node], length + 1
        return length == len(toured)
