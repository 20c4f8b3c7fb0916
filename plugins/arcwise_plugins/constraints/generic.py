"""Generalised arc consistency for any constraint, from its meaning alone.

Each value must appear in a satisfying tuple of current values; one tuple supports all its
values. The search for tuples is exponential in the arity, so it waits until few are left.
Time O(r d^r) for arity r. Mackworth, 1977.
"""

from collections.abc import Sequence

import cython
from attrs import frozen
from cython.cimports.arcwise.compiled import (
    Cells,
    Checker,
    Int,
    Network,
    Propagator,
    Value,
    Words,
    has_bit,
    make_checker,
    position_of,
    set_bit,
)

from arcwise import Constraint
from arcwise.plugin import options


@frozen
class GenericOptions:
    max_tuples: int = options.integer(5000, "wait while more tuples than this are left", minimum=1)


@cython.cclass
class Generic(Propagator):
    """Any constraint, by searching its tuples once few enough are left."""

    local = True
    Options = GenericOptions
    serves = "any"
    enforces = "domain"
    exact = True
    idempotent = True

    constraint: Constraint
    max_tuples: Int
    checker: Checker
    supported: Words  # a run of words for each variable
    starts: Cells

    def __init__(
        self, constraint: Constraint, variables: Sequence[int], options: GenericOptions
    ) -> None:
        self.constraint, self.max_tuples = constraint, options.max_tuples

    @property
    def priority(self) -> int:
        return 1 if len(self.constraint.scope) <= 1 else 12

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.checker = checker = make_checker(network, self.constraint)
        self.starts = network.allocate(checker.arity + 1)
        for i in range(checker.arity):
            network.watch(checker.scope[i])
            self.starts[i + 1] = self.starts[i] + network.domains[checker.scope[i]].words
        self.supported = cython.cast(Words, network.allocate(self.starts[checker.arity]))

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        checker, tuples, open_variables = self.checker, 1.0, 0
        for i in range(checker.arity):
            tuples *= network.domains[checker.scope[i]].size
            open_variables += 1 if network.domains[checker.scope[i]].size > 1 else 0
        if tuples > self.max_tuples and (open_variables > 1 or tuples > 10_000):
            return True
        for w in range(self.starts[checker.arity]):
            self.supported[w] = 0
        for i in range(checker.arity):
            x = checker.scope[i]
            domain = network.domains + x
            value = domain.min
            while value <= domain.max:
                known = domain.bits != cython.NULL and has_bit(
                    self.supported + self.starts[i], position_of(domain, value)
                )
                if not (known or self.find_support(network, i, value) or network.remove(x, value)):
                    return False
                value = network.next_value(x, value)
        if open_variables <= 1:
            network.entail()
        return checker.arity > 0 or checker.holds()

    @cython.cfunc
    def find_support(self, network: Network, place: Int, value: Value) -> cython.bint:
        checker = self.checker
        scope, values = checker.scope, checker.values
        for i in range(checker.arity):
            values[i] = value if i == place else network.domains[scope[i]].min
        while not checker.holds():
            i = checker.arity - 1  # step to the next tuple, as an odometer does
            while i >= 0 and (i == place or values[i] == network.domains[scope[i]].max):
                if i != place:
                    values[i] = network.domains[scope[i]].min
                i -= 1
            if i < 0:
                return False
            values[i] = network.next_value(scope[i], values[i])
        for i in range(checker.arity):
            domain = network.domains + scope[i]
            if domain.bits != cython.NULL:
                set_bit(self.supported + self.starts[i], position_of(domain, values[i]))
        return True
