"""AC-3rm: every value has a support on every arc.

AC-3 that first tries the support it found last time, the residue, and else searches from the
start. A support found for a is also a residue the other way round. Residues are only hints,
so backtracking need not restore them. Time O(e d^3), space O(e d). Lecoutre and Hemery, 2007.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Cells,
    Network,
    Vector,
    first_position,
    next_position,
    reverse,
)
from cython.cimports.arcwise_plugins.arc.ac3 import AC3
from cython.cimports.arcwise_plugins.arc.arcs import cells_of, seek_support, still_supports


@cython.cclass
class AC3rm(AC3):
    """Arc consistency with residual supports, kept in both directions."""

    residues: Vector  # by arc and value: one more than its residue's position

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.residues.size = self.residues.room = 0
        AC3.subscribe(self, network)

    @cython.cfunc
    def drop_unsupported(self, arc: Arc) -> cython.bint:
        network, x = self.network, self.network.arcs[arc].source
        forward, backward = self.residues_of(arc), self.residues_of(reverse(arc))
        network.note_revision(arc)
        changed, a = False, first_position(network.domains + x)
        while a >= 0:
            if not still_supports(network, arc, a, forward[a] - 1):
                b = seek_support(network, arc, a, -1)
                if b >= 0:
                    forward[a], backward[b] = b + 1, a + 1
                else:
                    network.remove_position(x, a)
                    changed = True
            a = next_position(network.domains + x, a)
        return changed

    @cython.cfunc
    @cython.final
    def residues_of(self, arc: Arc) -> Cells:
        capacity = self.network.domains[self.network.arcs[arc].source].capacity
        return cells_of(self.network, cython.address(self.residues), arc, capacity)
