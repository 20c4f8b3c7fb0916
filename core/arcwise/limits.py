"""Size limits: set above real use, checked before allocating, adjustable."""

from attrs import frozen

from arcwise.errors import TooLargeError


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
            show = _bytes if limit in ("file_size", "memory") else "{:,}".format
            flag = limit.replace("_", "-")
            raise TooLargeError(
                f"{what} needs {show(amount) if amount < 10**30 else 'more than 10^30'}, "
                f"over the {flag} limit of {show(allowed)}; "
                f"{advice + ', or ' if advice else ''}raise it with --limit {flag}=N"
            )


def _bytes(amount: int) -> str:
    for unit, size in (("TiB", 2**40), ("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if amount >= size:
            return f"{amount / size:,.1f} {unit}"
    return f"{amount} bytes"
