"""The table of PC-4: a 16-bit counter for each pair of values and third variable."""

import cython
from cython.cimports.arcwise.compiled import (
    Var,
)
from cython.cimports.arcwise_plugins.path.by_pair import ByPair


class PairCounters(ByPair):
    """(p, q) and (q, p) share a counter."""

    if not cython.compiled:  # inline in the .pxd

        def count_supports(self, p: int, q: int, k: Var) -> int: ...
        def set_counter(self, p: int, q: int, k: Var, value: int) -> None: ...
        def decrement_counter(self, p: int, q: int, k: Var) -> int: ...

    def allocate_tables(self) -> None:
        values: int = self.count
        cells = values * (values + 1) // 2 * self.n // 4 + 1
        self.require("pc4", cells)
        self.counters = self.network.allocate(cells)
