# Pieces of reasons that many propagators share. Each cites only if it returns True.

from arcwise.compiled cimport *

cdef inline bint cite_overrun(Past past, Var x, Int gap, Var y) except -1:
    # That x + gap > y, by the weakest bounds that show it, and by one alone if that will do.
    cdef Value least = past.high(y) + 1 - gap, most = past.low(x), low = past.given_low(x)
    if least > most:
        return False
    if low < least:
        low = past.given_high(y) + 1 - gap
        low = low if low <= most else least
    past.cite_low(x, low)
    past.cite_high(y, low + gap - 1)
    return True

cdef inline bint cite_absent(Past past, Var x, Value value) except -1:
    if past.contains(x, value):
        return False
    past.cite(x, DIFFERENT, value)
    return True
