"""Why the number of distinct values could not be the result: too many, or too few.

Each function cites only if it returns True. A variable whose values lie too far apart to list
is taken to show nothing.
"""

from collections.abc import Sequence

from cython.cimports.arcwise.compiled import Int, Past, Var
from cython.cimports.arcwise_plugins.constraints.reasons import cite_among, values_of


def cite_too_many(past: Past, items: Sequence[int], excepted: set[int], result: Var) -> bool:
    """Variables that shared no value with each other outnumbered the result."""
    fixed: list[int] = []
    others: list[int] = []
    for x in items:
        (fixed if past.is_fixed(x) else others).append(x)
    used, loners = set(excepted), {}
    for x in fixed + others:
        values = values_of(past, x)
        if values is not None and used.isdisjoint(values):
            loners[x] = values
            used |= values
            if len(loners) > past.high(result):
                past.cite_high(result, len(loners) - 1)
                for loner, own in loners.items():
                    cite_among(past, loner, own)
                return True
    return False


def cite_too_few(past: Past, items: Sequence[int], excepted: set[int], result: Var) -> bool:
    """So many variables could only repeat a value that the rest fell short of the result."""
    holders: dict[int, int] = {}  # by value: the first variable that took it
    for x in items:
        if past.is_fixed(x) and past.low(x) not in excepted:
            holders.setdefault(past.low(x), x)
    free, repeated, repeaters = excepted.union(holders), set(excepted), []
    for x in items:
        values = None if holders.get(past.low(x)) == x else values_of(past, x)
        if values is not None and values <= free:
            repeaters.append(x)
            repeated |= values
            most: Int = len(items) - len(repeaters)
            if most < past.low(result):
                past.cite_low(result, most + 1)
                for y in repeaters + [holders[value] for value in repeated - excepted]:
                    cite_among(past, y, repeated)
                return True
    return False
