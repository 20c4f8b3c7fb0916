"""The one record of why the network is changing. Orders, observers and learners all read it."""

import cython
from cython.cimports.arcwise.engine.bits import Cells, Int


class Cause:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        revising: int
        suspects: Cells
        suspect_count: int
        note: int
        wiped_out: int
        _revision: tuple[int, list[int]] | None

        def blame(self, variables: Cells, count: int) -> None: ...
        def stamp(self, note: int) -> None: ...
        def _forget_cause(self) -> None: ...

    def because(self, note: Int) -> None:
        self.note = note
