"""Some two of the variables differ."""

from collections.abc import Sequence

import cython
from cython.cimports.arcwise.compiled import (
    FIXED,
    Cells,
    Int,
    Literal,
    Network,
    Past,
    Propagator,
    Value,
    Var,
)
from cython.cimports.arcwise_plugins.constraints.inline import to_cells


@cython.final
@cython.cclass
class NotAllEqual(Propagator):
    cites = local = True
    idempotent = True
    priority = 1

    variables: Sequence[int]
    count: Int
    scope: Cells

    def __init__(self, variables: Sequence[int]) -> None:
        self.variables, self.count = variables, len(variables)

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.scope = to_cells(network, self.variables)
        for i in range(self.count):
            network.watch(self.scope[i], FIXED)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        unfixed: Var = -1
        open_count, fixed_count = 0, 0
        value: Value = 0
        for i in range(self.count):
            domain = network.domains + self.scope[i]
            if domain.size > 1:
                unfixed, open_count = self.scope[i], open_count + 1
            elif fixed_count and domain.min != value:
                network.entail()
                return True
            else:
                value, fixed_count = domain.min, fixed_count + 1
        if open_count != 1:
            return open_count > 1
        network.entail()
        return network.remove(unfixed, value)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_reason(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        """They all had the same value."""
        past.suppose_not(atom)
        for i in range(self.count):
            past.cite_value(self.scope[i])
        return True
