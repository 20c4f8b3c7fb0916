"""The compiled base classes of orders, and their stand-ins for orders written in Python."""

from collections.abc import Sequence
from types import FunctionType
from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Value, Var
from cython.cimports.arcwise.engine.network import Network
from cython.cimports.arcwise.engine.reversible import SparseSet


class VariableOrder:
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


class ValueOrder:
    def setup(self, network: Network) -> None:
        """Called once, before the search and after its propagators are posted."""

    def select(self, network: Network, x: Var) -> Value:
        """The value to try next, from the current domain of x."""
        raise NotImplementedError(f"{type(self).__name__} has no select method")


def _optional(plugin: Any, method: str, network: Network) -> Any:
    return getattr(plugin, method)(network) if hasattr(plugin, method) else None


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
        x: Var = self.plugin.select(network, candidates)
        if x not in candidates:
            raise ValueError(f"{type(self.plugin).__name__} chose {x!r}, which is no candidate")
        return x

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
        value: Value = self.plugin.select(network, x)
        if not network.contains(x, value):
            raise ValueError(f"{type(self.plugin).__name__} chose {value!r}, not in the domain")
        return value


def _is_compiled(plugin: Any, base: type) -> bool:
    return isinstance(plugin, base) and not isinstance(type(plugin).select, FunctionType)  # type: ignore[attr-defined]


def variable_order(network: Network, spec: Any) -> VariableOrder:
    """Make the variable order that `spec` names, and set it up."""
    plugin = network.context.create("variable-order", spec)
    order: VariableOrder = (
        plugin if _is_compiled(plugin, VariableOrder) else PlainVariableOrder(plugin)
    )
    order.setup(network)
    return order


def value_order(network: Network, spec: Any) -> ValueOrder:
    """Make the value order that `spec` names, and set it up."""
    plugin = network.context.create("value-order", spec)
    order: ValueOrder = plugin if _is_compiled(plugin, ValueOrder) else PlainValueOrder(plugin)
    order.setup(network)
    return order
