"""i-consistency: every consistent tuple on i - 1 variables extends to any other variable.

A tuple that does not extend to some variable y becomes a nogood. Each y is looked at again only
when its domain, or something that constrains it, has changed. Strong i-consistency settles the
lower levels first, and then needs only the tuples on y's neighbours.
Time O((nd)^i) a sweep, space O((nd)^(i-1)). Freuder, 1978; Cooper, 1989.
"""

from itertools import combinations
from typing import Any

import cython
from cython.cimports.arcwise.compiled import REMOVED, Int, Network, Propagator, Var
from cython.cimports.arcwise_plugins.higher.agenda import Agenda
from cython.cimports.arcwise_plugins.higher.tuples import Tuples

from arcwise_plugins.higher.settings import IConsistencyOptions


@cython.final
@cython.cclass
class IConsistency(Propagator):
    """i-consistency for any i, plain or strong, on constraints of any arity."""

    Options = IConsistencyOptions
    enforces = "i-consistency"
    exact = True
    idempotent = True
    priority = 20

    options: Any
    tuples: Tuples
    started: cython.bint
    variables: list[int]  # all but the wide ones
    agenda: Agenda

    def __init__(self, options: IConsistencyOptions) -> None:
        self.options = options

    @property
    def covers(self) -> tuple[str, ...]:
        """Without 2-consistency, two variables can be left with values that clash."""
        return ("relations",) if 1 in self.options.arities(2) else ()

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.started, self.agenda, self.variables = False, Agenda(), []
        for x in range(network.variable_count):
            if not network.is_wide(x):
                self.variables.append(x)
                network.watch(x, REMOVED, x)
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        if not self.started:  # put off until cheaper propagators have shrunk the domains
            self.start(network)
        while not self.agenda.is_empty():
            y = self.agenda.pop()
            if not self.revise_towards(network, y, self.agenda.arity):
                return False
        self.tuples.publish()
        return True

    @cython.cfunc
    def revise_towards(self, network: Network, y: Var, arity: Int) -> cython.bint:
        """REVISE-i of each set of `arity` variables against y. False after a wipe-out."""
        neighbours = self.tuples.linked(y)
        others = neighbours if self.options.strong else [x for x in self.variables if x != y]
        adjacent = set(neighbours)
        for scope in combinations(others, arity):
            network.stats.tick(20)
            if (not arity or not adjacent.isdisjoint(scope)) and self.tuples.revise(scope, y):
                if network.failed:
                    return False
                for x in scope:
                    self.agenda.push(x)
        return True

    @cython.cfunc
    def start(self, network: Network) -> None:
        self.options.require_memory(network)
        self.started, self.tuples = True, Tuples(network)
        for arity in self.options.arities(len(self.variables)):
            self.agenda.add_arity(network, arity)
        for x in self.variables:
            self.agenda.push(x)

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        self.agenda.push(tag)

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.domain_changed(x)
        self.domain_changed(y)

    @cython.ccall
    def abandon(self) -> None:
        self.agenda.clear()
