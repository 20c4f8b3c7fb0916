"""Singleton arc consistency: assigning any one value leaves a network that is arc consistent.

Probes each value in turn: assigns it, runs the inner propagator, and takes it back. A value
whose probe fails is removed, and the round goes on until every variable has passed since the
last removal. Time O(e n^2 d^4) over an optimal AC. Debruyne and Bessiere, 1997.
"""

from typing import Any

import cython
from cython.cimports.arcwise.compiled import (
    Int,
    Network,
    Propagator,
    Value,
    Var,
    first_position,
    next_position,
)

from arcwise_plugins.higher.settings import SACOptions


@cython.final
@cython.cclass
class SAC(Propagator):
    """Singleton consistency: removes each value whose assignment makes propagation fail."""

    Options = SACOptions
    covers = ("relations",)
    idempotent = True
    priority = 24

    options: Any
    inner_levels: list[Any]
    disturbed: cython.bint  # the inner propagators wake it for changes that it has seen already

    def __init__(self, options: SACOptions) -> None:
        self.options, self.inner_levels = options, ["arc"]

    @property
    def enforces(self) -> str | None:
        weaker = {None, "node", "directional-arc", "directional-path", "adaptive", "i-consistency"}
        return None if weaker.issuperset(self.inner_levels) else "sac"

    @property
    def exact(self) -> bool:
        return set(self.inner_levels) == {"arc"}

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.inner_levels, self.disturbed = [], True
        for inner in self.options.create(network, self.priority):
            self.inner_levels.append(getattr(inner, "enforces", None))
            network.post(inner)
        network.watch_domains()
        network.watch_relations()

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        x, passed = 0, 0
        while self.disturbed and passed < network.variable_count:
            passed += 1
            a = first_position(network.domains + x)  # a wide variable has none
            while a >= 0 and network.domains[x].size > 1:
                if not self.probe(network, x, network.domains[x].values[a]):
                    if not (network.remove_position(x, a) and network.propagate()):
                        return False
                    passed = 0
                a = next_position(network.domains + x, a)
            x = (x + 1) % network.variable_count
        self.disturbed = False
        return True

    @cython.cfunc
    def probe(self, network: Network, x: Var, value: Value) -> cython.bint:
        stats = network.stats
        pairs, edges, nogoods = stats.pairs_removed, stats.edges_added, stats.nogoods
        stats.add("probes")
        stats.tick(100)
        network.push()
        consistent = network.fix(x, value) and network.propagate()
        network.pop()
        stats.pairs_removed, stats.edges_added, stats.nogoods = pairs, edges, nogoods
        return consistent

    @cython.ccall
    def domain_changed(self, tag: Int) -> None:
        self.disturbed = True

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.disturbed = True
