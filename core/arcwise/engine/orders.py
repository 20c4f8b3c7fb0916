"""The compiled base classes of orders, and their stand-ins for orders written in Python."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.arcwise.engine.attachment import is_compiled, protect
from cython.cimports.arcwise.engine.bits import Value, Var
from cython.cimports.arcwise.engine.bus import Plugin
from cython.cimports.arcwise.engine.levels import PROBE, call_lending
from cython.cimports.arcwise.engine.network import Network
from cython.cimports.arcwise.engine.reversible import SparseSet


class VariableOrder(Plugin):
    """The compiled base class of variable orders."""

    def __cinit__(self, *arguments: Any, **keywords: Any) -> None:
        protect(self, VariableOrder, ())

    def setup(self, network: Network) -> None:
        """Called once, before the search and after its propagators are posted."""

    def ranking(self, network: Network) -> Sequence[int] | None:
        """For a static order, every variable in turn; `select` is then never called."""
        return None

    def select(self, network: Network, candidates: SparseSet) -> Var:
        """The candidate to branch on."""
        raise NotImplementedError(f"{type(self).__name__} has no select method")

    def conflict(self, network: Network) -> None:
        """Called at each failure, before it is undone."""

    def restarted(self, network: Network) -> None:
        """Called at each restart."""


class ValueOrder(Plugin):
    """The compiled base class of value orders."""

    def __cinit__(self, *arguments: Any, **keywords: Any) -> None:
        protect(self, ValueOrder, ())

    def setup(self, network: Network) -> None:
        """Called once, before the search and after its propagators are posted."""

    def select(self, network: Network, x: Var) -> Value:
        """The value to try next, from the current domain of x."""
        raise NotImplementedError(f"{type(self).__name__} has no select method")


@cython.cfunc
def _optional(plugin: Any, name: str, network: Network) -> Any:
    method = getattr(plugin, name, None)
    return None if method is None else call_lending(network, PROBE, plugin, method, (network,))


@cython.cclass
class PlainVariableOrder(VariableOrder):
    plugin: Any

    def __init__(self, plugin: Any) -> None:
        self.plugin = plugin

    @cython.ccall
    def setup(self, network: Network) -> None:
        _optional(self.plugin, "setup", network)

    @cython.ccall
    def ranking(self, network: Network) -> Sequence[int] | None:
        ranked: Sequence[int] | None = _optional(self.plugin, "ranking", network)
        return ranked

    @cython.ccall
    def select(self, network: Network, candidates: SparseSet) -> Var:
        network.stats.tick(2000)
        arguments = network, candidates._view()
        x = call_lending(network, PROBE, self.plugin, self.plugin.select, arguments)
        if not hasattr(x, "__index__") or x not in candidates:
            raise ValueError(f"{type(self.plugin).__name__} chose {x!r}, which is no candidate")
        return cython.cast(Var, x)

    @cython.ccall
    def conflict(self, network: Network) -> None:
        _optional(self.plugin, "conflict", network)

    @cython.ccall
    def restarted(self, network: Network) -> None:
        _optional(self.plugin, "restarted", network)


@cython.cclass
class PlainValueOrder(ValueOrder):
    plugin: Any

    def __init__(self, plugin: Any) -> None:
        self.plugin = plugin

    @cython.ccall
    def setup(self, network: Network) -> None:
        _optional(self.plugin, "setup", network)

    @cython.ccall
    def select(self, network: Network, x: Var) -> Value:
        network.stats.tick(2000)
        value = call_lending(network, PROBE, self.plugin, self.plugin.select, (network, x))
        if not hasattr(value, "__index__") or not network.contains(x, value):
            raise ValueError(f"{type(self.plugin).__name__} chose {value!r}, not in the domain")
        return cython.cast(Value, value)


@cython.cfunc
def _set_up(network: Network, kind: str, spec: Any, base: Any, stand_in: Any) -> Any:
    if network is None:
        raise TypeError("an order is set up on a network")
    plugin = network.context.create(kind, spec)
    order = plugin if is_compiled(plugin, base) else stand_in(plugin)
    order.setup(network)
    return order


def variable_order(network: Network, spec: Any) -> VariableOrder:
    """Make the variable order that `spec` names, and set it up."""
    order: VariableOrder = _set_up(
        network, "variable-order", spec, VariableOrder, PlainVariableOrder
    )
    return order


def value_order(network: Network, spec: Any) -> ValueOrder:
    """Make the value order that `spec` names, and set it up."""
    order: ValueOrder = _set_up(network, "value-order", spec, ValueOrder, PlainValueOrder)
    return order
