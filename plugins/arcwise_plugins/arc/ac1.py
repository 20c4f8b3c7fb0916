"""AC-1: every value has a support on every arc.

Revises all the arcs, over and over, until a whole sweep changes nothing.
Time O(e n d^3). Mackworth, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Network, Propagator
from cython.cimports.arcwise_plugins.arc.arcs import revise


@cython.cclass
class AC1(Propagator):
    """Arc consistency by sweeping all arcs until nothing changes."""

    enforces = "arc"
    exact = True
    covers = ("relations",)
    idempotent = True
    priority = 2

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        network.watch_domains()
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        changed = True
        while changed:
            changed = False
            for arc in range(network.arc_count):
                if network.arcs[arc].active and revise(network, arc):
                    if network.failed:
                        return False
                    changed = True
        return True
