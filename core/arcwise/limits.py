"""Size limits: set above real use, checked before allocating, adjustable."""

from attrs import frozen

from arcwise.errors import TooLargeError

_UNITS = {
    "file_size": "bytes",
    "expansion": "items",
    "nesting": "levels",
    "array_size": "variables",
    "memory": "bytes",
    "relation_cells": "cells",
}


@frozen(kw_only=True)
class Limits:
    """On the command line each is `--limit NAME=VALUE`, with `-` for `_`."""

    file_size: int = 2**30
    """Bytes in a file once decompressed."""
    expansion: int = 10**8
    """Items that the compact forms of one file (ranges, repetitions, slides) may stand for."""
    nesting: int = 10_000
    """Depth of elements, expressions and annotations in a file."""
    array_size: int = 5 * 10**6
    """Variables that one file may declare."""
    memory: int = 4 * 2**30
    """Bytes that relations and the algorithms' own tables may take together."""
    relation_cells: int = 2**20
    """Pairs in one bit matrix. A larger binary constraint keeps its own propagator."""

    def require(self, limit: str, amount: int, what: str, advice: str = "") -> None:
        """Refuse `what` if it needs more than the field called `limit` allows."""
        allowed: int = getattr(self, limit)
        if amount > allowed:
            needed, most = _figures(int(amount), int(allowed), _UNITS[limit])
            flag = limit.replace("_", "-")
            raise TooLargeError(
                f"{what} needs {needed}, over the {flag} limit of {most}; "
                f"{advice + ', or ' if advice else ''}raise it with --limit {flag}=N"
            )


def _figures(amount: int, allowed: int, unit: str) -> tuple[str, str]:
    """Both in `unit`, rounded only where they still differ."""
    if amount >= 10**30:
        return f"more than 10^30 {unit}", _figures(0, allowed, unit)[1]
    if unit == "bytes" and _rounded(amount) != _rounded(allowed):
        return _rounded(amount), _rounded(allowed)
    return _exact(amount, unit), _exact(allowed, unit)


def _exact(amount: int, unit: str) -> str:
    return f"{amount:,} {unit.removesuffix('s') if amount == 1 else unit}"


def _rounded(size: int) -> str:
    for unit, scale in (("TiB", 2**40), ("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if round(size / scale, 4) >= 1:
            return f"{size / scale:,.1f} {unit}"
    return _exact(size, "bytes")
