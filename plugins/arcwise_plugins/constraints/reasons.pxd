# Pieces of reasons that many propagators share. One that can decline cites only if it does not.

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

cdef inline bint is_listable(Value low, Value high) noexcept:
    # Whether a reason may go through these values one by one.
    return high < low + 1024

cdef inline set values_of(Past past, Var x):
    # None if they lie too far apart.
    cdef Value value, low = past.low(x), high = past.high(x)
    if not is_listable(low, high):
        return None
    return {value for value in range(low, high + 1) if past.contains(x, value)}

cdef inline int cite_among(Past past, Var x, set values) except -1:
    # That x could take no others, which the caller knows from `values_of`.
    cdef Value value, low = past.low(x), high = past.high(x)
    while low - 1 in values:
        low -= 1
    while high + 1 in values:
        high += 1
    if low == high:
        return past.cite_value(x)
    past.cite_low(x, low)
    past.cite_high(x, high)
    for value in range(past.low(x), past.high(x) + 1):
        if value not in values:
            past.cite(x, DIFFERENT, value)
    return 0

cdef inline bint has_any(Past past, Var x, Cells values, Int k) except -1:
    cdef Int j
    for j in range(k):
        if past.contains(x, values[j]):
            return True
    return False

cdef inline bint cite_miscount(
    Past past, Cells items, Int n, Cells values, Int k, Var count, Int least, Int most
) except -1:
    # That more than `most` items had one of the values, or fewer than `least` could have.
    # Those two are the bounds of the variable `count`, or constants if that is -1.
    cdef Int i, j, sure = 0, possible = 0
    for i in range(n):
        if has_any(past, items[i], values, k):
            possible += 1
            sure += past.is_fixed(items[i])
    if sure > most:
        if count >= 0:
            past.cite_high(count, sure - 1)
        for i in range(n):
            if past.is_fixed(items[i]) and has_any(past, items[i], values, k):
                past.cite_value(items[i])
    elif possible < least:
        if count >= 0:
            past.cite_low(count, possible + 1)
        for i in range(n):
            if not has_any(past, items[i], values, k):
                for j in range(k):
                    past.cite(items[i], DIFFERENT, values[j])
    return sure > most or possible < least
