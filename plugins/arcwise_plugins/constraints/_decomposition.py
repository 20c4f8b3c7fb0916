"""The base of plugins that leave the filtering to the propagators that they post."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arcwise import Network


class Decomposition:
    priority = 0

    def propagate(self, network: "Network") -> bool:
        return True
