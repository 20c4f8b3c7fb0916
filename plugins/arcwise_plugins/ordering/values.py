"""Value orders that look only at the domain."""

import cython
from cython.cimports.arcwise.compiled import Network, Value, ValueOrder, Var


@cython.cclass
class Min(ValueOrder):
    """The least value first."""

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        return network.min(x)


@cython.cclass
class Max(ValueOrder):
    """The greatest value first."""

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        return network.max(x)
