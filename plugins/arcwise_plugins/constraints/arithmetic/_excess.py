# cython: overflowcheck=False
"""Why a sum must exceed a constant: the bounds of its terms, weakened by what there is to spare."""

from collections.abc import Callable
from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import Int, Past, Value
from cython.cimports.arcwise_plugins.constraints.wide import Wide, floor_divide, times

if not cython.compiled:  # declared in the .pxd
    Term: TypeAlias = Any
    Terms: TypeAlias = Any
    cite_unequal: Callable[..., bool]
    cite_unequal_few: Callable[..., bool]


def cite_excess(past: Past, terms: Terms, count: Int, sign: Int, constant: Wide) -> cython.bint:
    """That `sign * sum > sign * constant`. False, with nothing cited, if it was not so."""
    spare: Wide = -sign * constant - 1
    for i in range(count):
        a = sign * terms[i].coefficient
        spare += times(a, past.low(terms[i].x) if a > 0 else past.high(terms[i].x))
    if spare < 0:
        return False
    weakened: Int = -1
    for i in range(count - 1, -1, -1):  # a long sum has its small terms last
        x, a = terms[i].x, sign * terms[i].coefficient
        moved = past.low(x) - past.given_low(x) if a > 0 else past.given_high(x) - past.high(x)
        if times(max(a, -a), moved) <= spare:  # the term need not be mentioned
            spare -= times(max(a, -a), moved)
        elif weakened < 0:
            weakened = i
        else:
            cite_term(past, x, a, 0)
    if weakened >= 0:
        a = sign * terms[weakened].coefficient
        steps = cython.cast(Value, floor_divide(spare, max(a, -a)))
        cite_term(past, terms[weakened].x, a, steps)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def cite_term(past: Past, x: Int, coefficient: Int, slack: Value) -> cython.int:
    if coefficient > 0:
        return past.cite_low(x, past.low(x) - slack)
    return past.cite_high(x, past.high(x) + slack)
