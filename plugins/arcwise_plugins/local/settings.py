"""The options that all local searches share, and the assignment that they start from."""

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from arcwise import InputError, Network, Variable
from arcwise.plugin import options, suggest

_STARTS = ("greedy", "random")


def _to_start(given: Any) -> Any:
    if isinstance(given, Mapping):
        return dict(given)
    if str(given).lower() not in _STARTS:
        raise InputError(f"{given!r} is not a table of values or a choice{suggest(given, _STARTS)}")
    return str(given).lower()


def max_steps(default: int) -> Any:
    return options.integer(default, "steps, over all restarts, before it gives up")


@frozen
class LocalOptions:
    max_steps: int = max_steps(100_000)
    restarts: int = options.integer(0, "how many times to start afresh; the tries share the steps")
    start: Any = options.custom(
        None,
        "the first assignment; by default the best solution so far, or else greedy",
        "greedy | random | a table of values by name",
        _to_start,
    )
    sample: int = options.integer(100, "values of a wide domain to try at once", 1, 10**6)

    def first_values(self, network: Network) -> dict[int, int]:
        """The values given to start from, less any that an earlier stage has removed."""
        if isinstance(self.start, dict):
            given = dict(_encode(network, name, value) for name, value in self.start.items())
        else:
            known = None if self.start else network.incumbent
            given = dict(zip(range(network.variable_count), known or (), strict=False))
        return {x: value for x, value in given.items() if network.contains(x, value)}


def _encode(network: Network, name: Any, value: Any) -> tuple[int, int]:
    try:
        variable = name if isinstance(name, Variable) else network.problem[name]
        if value not in variable.domain:
            raise InputError(f"{value!r} is not in the domain of {variable}")
        return network.number(variable), network.encode(value)
    except InputError as error:
        raise InputError(f"option start: {error}") from None
