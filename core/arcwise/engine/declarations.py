"""What a propagator's class declares about the reasons for its deductions."""

from functools import cache
from inspect import signature
from typing import Any


@cache
def declared(cls: type) -> tuple[bool, bool]:
    """Whether it explains, and whether it is local.

    A class that overrides `propagate` inherits neither, since it may deduce other things.
    """
    owners = []
    for owner in cls.__mro__:
        owners.append(vars(owner))
        if "propagate" in owners[-1]:
            break
    first = {name: value for owner in reversed(owners) for name, value in owner.items()}
    explains = _takes_three(first.get("explain")) or first.get("cites") is True
    return explains, first.get("local") is True


def _takes_three(method: Any) -> bool:
    """A plugin older than clause learning may have an `explain` that means something else."""
    try:
        return method is not None and bool(signature(method).bind("self", "past", "atom", "note"))
    except (TypeError, ValueError):
        return False
