"""AC-2001: every value has a support on every arc.

AC-3 that remembers the last support of each value on each arc. While that support stands
there is nothing to do; once it goes the search resumes after it, so no pair is tested twice.
Time O(e d^2), space O(e d). Bessiere and Regin, 2001; Zhang and Yap, 2001.
"""

import cython
from cython.cimports.arcwise.compiled import (
    Arc,
    Network,
    Vector,
    first_position,
    next_position,
)
from cython.cimports.arcwise_plugins.arc.ac3 import AC3
from cython.cimports.arcwise_plugins.arc.arcs import cells_of, seek_support, still_supports


@cython.cclass
class AC2001(AC3):
    """Arc consistency that resumes each search from the last support."""

    last: Vector  # by arc and value: one more than its last support's position; on the trail

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.last.size = self.last.room = 0
        AC3.subscribe(self, network)

    @cython.cfunc
    def drop_unsupported(self, arc: Arc) -> cython.bint:
        network, x = self.network, self.network.arcs[arc].source
        source, changed = network.domains + x, False
        network.note_revision(arc)
        last = cells_of(network, cython.address(self.last), arc, source.capacity)
        a = first_position(source)
        while a >= 0:
            if not still_supports(network, arc, a, last[a] - 1):
                b = seek_support(network, arc, a, last[a] - 1)
                if b >= 0:
                    network.trail.write(last + a, b + 1)
                else:
                    network.remove_position(x, a)
                    changed = True
            a = next_position(source, a)
        return changed
