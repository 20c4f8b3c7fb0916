"""Lets the compiled engine call a propagator written in Python."""

from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import ABOVE, EQUAL, Int, Literal, Value, Var, to_literal
from cython.cimports.arcwise.engine.bus import Subscriber
from cython.cimports.arcwise.engine.levels import EXTEND, NARROW, READ, Levels, call_lending
from cython.cimports.arcwise.engine.past import Past

from arcwise.engine import constants
from arcwise.engine.levels import describe
from arcwise.errors import PluginError


class PlainPropagator(Subscriber):
    """Stands in for a propagator written in Python, with or without the base class."""

    def __init__(self, plugin: Any, network: Levels) -> None:
        self.plugin, self.network = plugin, network

    def subscribe(self) -> None:
        call_lending(self.network, EXTEND, self.plugin, self.plugin.subscribe, (self.network,))

    def propagate(self) -> cython.bint:
        network, plugin = self.network, self.plugin
        network.stats.tick(2000)
        outcome = call_lending(network, NARROW, plugin, plugin.propagate, (network,))
        if outcome is None:  # taken as False, a forgotten `return` would prove unsatisfiability
            raise TypeError(f"{type(plugin).__name__}.propagate must return True or False")
        return bool(outcome)

    def explain(self, past: Past, atom: Literal, note: Int) -> cython.bint:
        network, method = self.network, getattr(self.plugin, "explain", None)
        asked = None if atom.x < 0 else constants.Literal(atom.x, atom.op, atom.value)
        network.stats.tick(2000)
        reason = method and call_lending(
            network, READ, self.plugin, _listed, (method, past, asked, note)
        )
        try:
            for given in reason or ():
                premise = to_literal(given)
                network._domain(premise.x)
                if len(given) != 3 or not EQUAL <= premise.op <= ABOVE or abs(given[2]) > 2**62:
                    raise ValueError(f"{given} is not a literal")
                past.cite(premise.x, premise.op, premise.value)
        except (ValueError, TypeError, IndexError, OverflowError) as error:
            raise PluginError(f"{describe(network, self.plugin)}, in explain: {error}") from error
        return reason is not None

    def tell(self, callback: str, details: tuple[Any, ...]) -> Any:
        method, network = getattr(self.plugin, callback, None), self.network
        if method is None:
            return None
        network._callback = details if callback in ("value_removed", "pair_removed") else None
        try:
            return call_lending(network, READ, self.plugin, method, details)
        finally:
            network._callback = None

    def domain_changed(self, tag: Int) -> Any:
        return self.tell("domain_changed", (tag,))

    def value_removed(self, x: Var, value: Value) -> None:
        self.tell("value_removed", (x, value))

    def relation_changed(self, x: Var, y: Var) -> None:
        self.tell("relation_changed", (x, y))

    def pair_removed(self, x: Var, v: Value, y: Var, w: Value) -> None:
        self.tell("pair_removed", (x, v, y, w))

    def edge_added(self, x: Var, y: Var) -> None:
        self.tell("edge_added", (x, y))

    def abandon(self) -> None:
        self.tell("abandon", ())


def _listed(explain: Any, *arguments: Any) -> list[Any] | None:
    reason = explain(*arguments)
    return None if reason is None else list(reason)
