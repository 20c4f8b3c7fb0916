"""What a propagator's class declares about the reasons for its deductions."""

from functools import cache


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
    explains = callable(first.get("explain")) or first.get("cites") is True
    return explains, first.get("local") is True
