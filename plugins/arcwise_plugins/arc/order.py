"""The `order` option of the directional algorithms."""

from collections.abc import Hashable
from typing import Any

from attrs import frozen

from arcwise import InputError, Network, Spec
from arcwise.plugin import SparseSet, options, suggest, variable_order

__all__ = ["OrderOptions"]


def _to_order(given: Any) -> Spec | tuple[Hashable, ...]:
    return tuple(given) if isinstance(given, list | tuple) else Spec.of(given)


@frozen
class OrderOptions:
    """The option `order`, for a propagator that works along one."""

    order: Spec | tuple[Hashable, ...] = options.custom(
        "input",
        "the order to work along; variables that a list leaves out follow in input order",
        "a variable-order or a list of variable names",
        _to_order,
    )

    def ranking(self, network: Network) -> list[int]:
        """The problem's variables, first to last."""
        n = network.variable_count
        if isinstance(self.order, Spec):
            first = _chosen(network, self.order)
        else:
            first = _named(network, self.order)
        return list(dict.fromkeys([*(x for x in first if x < n), *range(n)]))


def _named(network: Network, names: tuple[Hashable, ...]) -> list[int]:
    numbers = {variable.name: x for x, variable in enumerate(network.problem.variables)}
    numbers = {str(name): x for name, x in numbers.items()} | numbers
    found: dict[int, None] = {}
    for name in names:
        if name not in numbers:
            raise InputError(f"order: no variable is named {name!r}{suggest(name, numbers)}")
        if numbers[name] in found:
            raise InputError(f"order: {name!r} is listed twice")
        found[numbers[name]] = None
    return list(found)


def _chosen(network: Any, spec: Spec) -> list[int]:
    order = variable_order(network, spec)
    if (ranking := order.ranking(network)) is not None:
        return list(ranking)
    candidates, chosen = SparseSet(network, network.variable_count), []
    while len(candidates):
        network.stats.poll()
        chosen.append(order.select(network, candidates))
        candidates.discard(chosen[-1])
    return chosen
