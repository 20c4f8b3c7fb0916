"""x is in a given domain. One pass over the domain's intervals settles it for good."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from arcwise import Within

if TYPE_CHECKING:
    from arcwise import Network


class WithinDomain:
    """Membership of a domain, however wide."""

    serves = "within"
    enforces = "domain"
    exact = True
    priority = 0

    def __init__(self, constraint: Within, variables: Sequence[int]) -> None:
        self.domain, self.x = constraint.domain, variables[0]

    def subscribe(self, network: "Network") -> None:
        """Nothing needs to wake it."""

    def propagate(self, network: "Network") -> bool:
        return network.restrict(self.x, self.domain)
