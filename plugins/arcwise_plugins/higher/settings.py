"""The options of the higher levels, and the estimates by which they refuse a network."""

from collections.abc import Sequence
from math import comb
from typing import Any

from attrs import frozen

from arcwise import InputError, Network, Spec
from arcwise.plugin import options

_BEYOND_ANY_LIMIT = 10**30
_BYTES_PER_SCOPE = 500


@frozen
class SACOptions:
    inner: tuple[Spec, ...] = options.plugins("ac3bit", "propagator", "what each probe runs")

    def create(self, network: Network, priority: int) -> list[Any]:
        """The inner propagators, which must run before one of this priority."""
        made = []
        for spec in self.inner:
            if hasattr(network.context.lookup("propagator", spec), "serves"):
                raise InputError(f"{spec.name} serves one kind of constraint: name it beside sac")
            made.append(network.context.create("propagator", spec))
            if getattr(made[-1], "priority", 0) >= priority:
                raise InputError(f"sac cannot probe with {spec.name}, which runs no earlier")
        if not any("relations" in getattr(inner, "covers", ()) for inner in made):
            raise InputError("sac needs an inner propagator of binary relations, such as ac3")
        return made


@frozen
class IConsistencyOptions:
    i: int = options.integer(3, "tuples on i - 1 variables must extend to any other", minimum=1)
    strong: bool = options.flag(True, "enforce every level below i as well")

    def arities(self, variables: int) -> range:
        """Those of the nogoods that it records."""
        return range(0 if self.strong else self.i - 1, min(self.i, variables))

    def require_memory(self, network: Network) -> None:
        sizes = [size for size in _sizes(network) if size]
        arities = self.arities(len(sizes))
        tuples = [1] + [0] * (arities[-1] if arities else 0)  # by arity, over all scopes
        for count, size in enumerate(sizes, 1):
            network.stats.poll()
            for arity in range(min(count, len(tuples) - 1), 0, -1):
                tuples[arity] = min(tuples[arity] + size * tuples[arity - 1], _BEYOND_ANY_LIMIT)
        needed = 0
        for arity in arities:
            if needed < _BEYOND_ANY_LIMIT:
                needed += _nogood_bytes(arity, tuples[arity], comb(len(sizes), arity))
        _require(network, needed, f"{self.i}-consistency", "try a smaller i, sac or maxrpc")


def require_buckets(network: Network, order: Sequence[int]) -> int:
    """Refuse bucket elimination unless its nogoods are sure to fit. Return the induced width."""
    sizes, rank = _sizes(network), {x: place for place, x in enumerate(order)}
    parents = [{y for y in network.neighbours(x) if rank[y] < rank[x]} for x in range(len(order))]
    for constraint in network.constraints:
        scope = sorted(map(network.number, constraint.scope), key=rank.__getitem__)
        if scope and all(sizes[x] for x in scope):
            parents[scope[-1]].update(scope[:-1])
    needed = width = 0
    for x in reversed(order):
        network.stats.poll()
        if parents[x] and needed < _BEYOND_ANY_LIMIT:
            tuples, latest = 1, max(parents[x], key=rank.__getitem__)
            for parent in parents[x]:
                tuples = min(tuples * sizes[parent], _BEYOND_ANY_LIMIT)
            needed += _nogood_bytes(len(parents[x]), tuples, 1)
            width = max(width, len(parents[x]))
            parents[latest] |= parents[x] - {latest}
    what = f"adaptive, at induced width {width}{'' if needed < _BEYOND_ANY_LIMIT else ' or more'},"
    _require(network, needed, what, "try order=min-width or dpc1")
    return width


def _sizes(network: Network) -> list[int]:
    """0 for a wide variable, which takes no part."""
    return [0 if network.is_wide(x) else network.size(x) for x in range(network.variable_count)]


def _nogood_bytes(arity: int, tuples: int, scopes: int) -> int:
    """If every tuple were a nogood: two bits in a relation, else a row of a table."""
    if arity < 2:
        return 0
    return scopes * _BYTES_PER_SCOPE + (tuples // 4 if arity == 2 else tuples * 8 * arity)


def _require(network: Network, needed: int, what: str, advice: str) -> None:
    network.context.limits.require("memory", network.stats.memory + needed, what, advice)
