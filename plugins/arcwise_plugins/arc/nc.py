"""Node consistency: every value satisfies the unary constraints on its variable.

One pass tests each value against each unary constraint, and nothing can undo the result.
Time O(nd). Mackworth, 1977.
"""

import cython
from cython.cimports.arcwise.compiled import Network, Propagator


@cython.cclass
class NodeConsistency(Propagator):
    """Node consistency: removes the values that break a unary constraint."""

    enforces = "node"
    exact = True
    covers = ("unary",)
    priority = 0

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        for constraint in network.constraints:
            scope = constraint.scope
            if len(scope) == 1 and network.is_wide(network.number(scope[0])):
                network.enforce(constraint)  # too many values to test one by one

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        for x in range(network.variable_count):
            for number in network.constraint_numbers(x):
                checker = network.checker(number)
                if checker.arity == 1 and not network.is_wide(x):
                    for value in network.values(x):
                        checker.values[0] = value
                        if not checker.holds() and not network.remove(x, value):
                            return False
        return True
