"""Lets the compiled engine call a propagator written in Python."""

from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Int, Value, Var
from cython.cimports.arcwise.engine.network import Network, Propagator


@cython.cclass
class PlainPropagator(Propagator):
    """Stands in for a propagator written in Python, with or without the base class."""

    plugin: Any

    def __init__(self, plugin: Any) -> None:
        self.plugin = plugin

    @cython.ccall
    def subscribe(self, network: Network) -> None:
        self.plugin.subscribe(network)

    @cython.ccall
    def propagate(self, network: Network) -> cython.bint:
        network.stats.tick(2000)
        outcome = self.plugin.propagate(network)
        if outcome is None:  # taken as False, a forgotten `return` would prove unsatisfiability
            raise TypeError(f"{type(self.plugin).__name__}.propagate must return True or False")
        return bool(outcome)

    @cython.cfunc
    def tell(self, callback: str, details: tuple[Any, ...]) -> Any:
        method = getattr(self.plugin, callback, None)
        return None if method is None else method(*details)

    @cython.ccall
    def domain_changed(self, tag: Int) -> Any:
        return self.tell("domain_changed", (tag,))

    @cython.ccall
    def value_removed(self, x: Var, value: Value) -> None:
        self.tell("value_removed", (x, value))

    @cython.ccall
    def relation_changed(self, x: Var, y: Var) -> None:
        self.tell("relation_changed", (x, y))

    @cython.ccall
    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> None:
        self.tell("pair_removed", (x, v, y, w))

    @cython.ccall
    def edge_added(self, x: Var, y: Var) -> None:
        self.tell("edge_added", (x, y))

    @cython.ccall
    def abandon(self) -> None:
        self.tell("abandon", ())
