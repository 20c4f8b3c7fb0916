"""Why some variables could not all differ: k of them had fewer than k values between them.

The set is found only when a reason is asked for, by matching the past domains. A search for an
augmenting path that fails has reached just such a set. Downing, Feydy and Stuckey, 2012.
"""

import cython
from cython.cimports.arcwise.compiled import Past, Var
from cython.cimports.arcwise_plugins.constraints.reasons import cite_among, values_of


def cite_hall_set(past: Past, hints: dict[int, int], excepting: set[int]) -> bool:
    """`hints` has a likely value for each variable. False if no set was overfull."""
    owners: dict[int, int] = {}
    unmatched: list[int] = []
    for x, value in hints.items():
        if value not in owners and past.contains(x, value):
            owners[value] = x
        else:
            unmatched.append(x)
    for x in unmatched:
        reached, wanted = [x], set[int]()
        if not augment(past, owners, excepting, reached, wanted):
            for y in reached:
                cite_among(past, y, wanted)
            return True
    return False


@cython.cfunc
def augment(
    past: Past, owners: dict[int, int], excepting: set[int], reached: list[int], wanted: set[int]
) -> cython.bint:
    """Match the one variable in `reached`, breadth first. `wanted` gets the values on the way."""
    parents: dict[int, tuple[int, int]] = {}  # by variable: who wants its value, and that value
    x: Var
    for x in reached:
        values = values_of(past, x)
        if values is not None and excepting.isdisjoint(values):  # or else it can step aside
            free = values.difference(owners)
            if not free:
                for value in values - wanted:
                    parents[owners[value]] = x, value
                    reached.append(owners[value])
                wanted |= values
                continue
            owners[min(free)] = x
        while x in parents:
            x, value = parents[x]
            owners[value] = x
        return True
    return False
