# The literal that switches a constraint on.

from arcwise.compiled cimport *

cdef inline int truth_of(Network network, Literal literal) except -1:
    # Without a variable (x < 0), a condition is true if its op is EQUAL.
    return literal.op == EQUAL if literal.x < 0 else network.truth(literal)

cdef inline bint impose(Network network, Literal literal, bint truth) except -1:
    # Give an open literal its truth value.
    return network.apply(literal.x, <int>literal.op ^ (not truth), literal.value)

cdef inline int watch_literal(Network network, Literal literal) except -1:
    if literal.x >= 0:
        network.watch(literal.x, BOUNDS if literal.op >= AT_MOST else REMOVED)
    return 0

cdef inline int cite_condition(Past past, Literal literal) except -1:
    # Its truth then. Unless that is OPEN, it becomes a premise.
    if literal.x < 0:
        return literal.op == EQUAL
    cdef int truth = past.truth(literal)
    if truth != OPEN:
        past.cite(literal.x, literal.op ^ (truth == FALSE), literal.value)
    return truth
