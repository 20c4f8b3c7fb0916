# cython: binding=True, annotation_typing=False
"""The `Clause` constraint, which goes to the store of clauses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from arcwise.plugin import DIFFERENT, EQUAL
from arcwise_plugins.constraints.clauses.store import ClauseStore
from arcwise_plugins.constraints.composite import Composite

if TYPE_CHECKING:
    from arcwise import Clause, Network


class Clauses(Composite):
    """Clauses: unit propagation with two watched literals, for all of them at once."""

    serves = "clause"
    enforces = "domain"
    batch = True

    def __init__(self, members: "Sequence[tuple[Clause, Sequence[int]]]") -> None:
        self.members = members

    def subscribe(self, network: "Network") -> None:
        clauses = []
        for clause, terms in self.members:
            count = len(clause.positive)
            clauses.append([(x, DIFFERENT if i < count else EQUAL, 0) for i, x in enumerate(terms)])
        network.shared(ClauseStore).add(clauses)
