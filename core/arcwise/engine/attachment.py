"""Keeps Python from misusing a compiled propagator or order, whose methods check nothing.

Such a plugin is attached to one network by its `subscribe` or `setup`, until that level or scope
ends. Calls from Python go through the checks here; calls from C go straight to the method.
"""

from collections.abc import Callable
from gc import get_referents
from types import MethodType
from typing import Any

import cython
from cython.cimports.arcwise.engine.bits import Cells, Value, Var
from cython.cimports.arcwise.engine.bus import Plugin
from cython.cimports.arcwise.engine.levels import Levels
from cython.cimports.arcwise.engine.reversible import SparseSet, sparse_set_of
from cython.cimports.cpython.type import PyType_Modified

from arcwise.engine.posting import check_operands

_IMMUTABLE = 1 << 8
"""The flag of a compiled class."""
_protected: set[type] = set()


class Attachment:
    if not cython.compiled:  # declared in the .pxd; repeated for type checkers
        network: Levels
        arena: Any
        alive: Cells
        variables: int
        tags: Any
        reusable: bool

        def is_live(self) -> bool: ...


def is_compiled(plugin: Any, base: Any) -> cython.bint:
    return isinstance(plugin, base) and type(plugin).__flags__ & _IMMUTABLE != 0


def protect(plugin: Plugin, base: Any, arguments: tuple[Any, ...]) -> None:
    """As an instance is made: put the checks before the methods of its compiled classes."""
    cls: Any = type(plugin)
    if hasattr(cls, "serves"):
        plugin._attachment = arguments  # to be checked against the network that it meets
    if cls in _protected:
        return
    for owner in cls.__mro__:
        compiled = issubclass(owner, base) and owner is not base and owner.__flags__ & _IMMUTABLE
        if compiled and owner not in _protected:
            methods = get_referents(vars(owner))[0]  # what is behind the read-only view
            for name in _CHECKS.keys() & methods.keys():
                methods[name] = Checked(methods[name], _CHECKS[name])
            PyType_Modified(owner)
            _protected.add(owner)
    if cls.__flags__ & _IMMUTABLE:
        _protected.add(cls)


def attach(plugin: Plugin, network: Levels, alive: Cells, by_engine: cython.bint) -> Attachment:
    if isinstance(plugin._attachment, Attachment):
        former: Attachment = plugin._attachment
        renewable = (
            former.network is network
            and former.arena is network._arena
            and not hasattr(plugin, "subscribe")
        )
        if not former.reusable or (former.is_live() and not renewable):
            raise RuntimeError(f"this {type(plugin).__name__} has been used: make another")
    elif plugin._attachment is not None:
        check_operands(network, type(plugin), plugin._attachment)
    made: Attachment = Attachment.__new__(Attachment)
    made.network, made.arena, made.variables = network, network._arena, network.total_count
    made.alive = network.allocate(1) if alive == cython.NULL else alive
    made.tags, made.reusable = None if by_engine else set(), not hasattr(plugin, "serves")
    network.trail.write(made.alive, True)
    plugin._attachment = made
    return made


def attachment_of(plugin: Plugin) -> Attachment:
    if isinstance(plugin._attachment, Attachment):
        attachment: Attachment = plugin._attachment
        if attachment.is_live():
            return attachment
    start = "subscribe" if hasattr(plugin, "subscribe") else "setup"
    raise RuntimeError(f"{type(plugin).__name__} needs its {start}() first, in a scope still open")


@cython.cclass
class Checked:
    method: Any
    check: Any

    def __init__(self, method: Any, check: Callable[..., Any]) -> None:
        self.method, self.check = method, check

    def __get__(self, instance: Any, owner: Any) -> Any:
        return self if instance is None else MethodType(self, instance)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.check(self.method, *arguments, **keywords)


@cython.cfunc
def driven(plugin: Plugin, network: Any) -> Attachment:
    attachment = attachment_of(plugin)
    if attachment.tags is None:
        raise RuntimeError(f"the engine runs this {type(plugin).__name__}: make one of your own")
    if network is not None and network is not attachment.network:
        raise ValueError(f"this {type(plugin).__name__} was set up on another network")
    return attachment


@cython.cfunc
def watching(method: Any, plugin: Plugin, attachment: Attachment) -> Any:
    network = attachment.network
    outer, network._tags = network._tags, attachment.tags
    try:
        return method(plugin, network)
    finally:
        network._tags = outer


def _start(method: Any, plugin: Plugin, network: Levels) -> None:
    attachment = attach(plugin, network, cython.NULL, False)
    try:
        if hasattr(plugin, "subscribe"):
            network._require_unlocked()
        watching(method, plugin, attachment)
    except BaseException:
        attachment.alive[0] = False
        raise


@cython.cfunc
def ready(plugin: Plugin, network: Levels, start: str) -> Any:
    """One with no compiled `start` method has no state, and so is always ready."""
    for owner in type(plugin).__mro__:
        if isinstance(vars(owner).get(start), Checked):
            return driven(plugin, network)
    return None


def _propagate(method: Any, plugin: Plugin, network: Levels) -> Any:
    attachment = ready(plugin, network, "subscribe")
    network._require_unlocked()
    if network.failed:
        return False
    return method(plugin, network) if attachment is None else watching(method, plugin, attachment)


def _domain_changed(method: Any, plugin: Plugin, tag: Any) -> Any:
    if tag not in driven(plugin, None).tags or tag < 0:
        raise ValueError(f"{type(plugin).__name__} watches nothing with the tag {tag!r}")
    return method(plugin, tag)


def _on_edge(method: Any, plugin: Plugin, x: Var, y: Var) -> Any:
    if driven(plugin, None).network.arc_between(x, y) < 0:
        raise ValueError(f"the variables {x} and {y} have no relation")
    return method(plugin, x, y)


@cython.cfunc
def pass_on(method: Any, plugin: Plugin, details: tuple[Any, ...]) -> Any:
    network = driven(plugin, None).network
    if network._callback != details or not 0 <= details[0] < network.variable_count:
        raise RuntimeError(f"{method.__name__} can only pass on what the engine is telling")
    return method(plugin, *details)


def _value_removed(method: Any, plugin: Plugin, x: Var, value: Value) -> Any:
    return pass_on(method, plugin, (x, value))


def _pair_removed(method: Any, plugin: Plugin, x: Var, v: Value, y: Var, w: Value) -> Any:
    return pass_on(method, plugin, (x, v, y, w))


def _abandon(method: Any, plugin: Plugin) -> Any:
    """Its notes go with its memory, so there may be nothing left to forget."""
    attachment = plugin._attachment
    if isinstance(attachment, Attachment) and cython.cast(Attachment, attachment).is_live():
        driven(plugin, None)
        method(plugin)


def _pending(method: Any, plugin: Plugin) -> Any:
    attachment_of(plugin)
    return method(plugin)


def _on_network(method: Any, plugin: Plugin, network: Levels, *more: Any) -> Any:
    attachment: Any = ready(plugin, network, "setup")
    if attachment and network.total_count != cython.cast(Attachment, attachment).variables:
        raise RuntimeError(
            f"the network's variables have changed since {type(plugin).__name__}.setup"
        )
    return method(plugin, network, *more)


def _select(
    method: Any, plugin: Plugin, network: Levels, candidates: Any = None, x: Any = None
) -> Any:
    choice = candidates if x is None else x
    if not hasattr(plugin, "ranking"):  # a value order
        is_empty = network.size(choice) == 0
    else:
        fits = isinstance(choice, SparseSet) and len(choice) > 0
        if not (fits and cython.cast(SparseSet, choice).capacity <= network.total_count):
            choice = sparse_set_of(network, choice)
        is_empty = len(choice) == 0
    if is_empty:
        raise ValueError("there is nothing to select from")
    return _on_network(method, plugin, network, choice)


_CHECKS: Any = {
    "subscribe": _start,
    "setup": _start,
    "propagate": _propagate,
    "domain_changed": _domain_changed,
    "value_removed": _value_removed,
    "pair_removed": _pair_removed,
    "relation_changed": _on_edge,
    "edge_added": _on_edge,
    "abandon": _abandon,
    "pending": _pending,
    "select": _select,
    "ranking": _on_network,
    "conflict": _on_network,
    "restarted": _on_network,
}
