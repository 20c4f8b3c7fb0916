from arcwise.compiled cimport *
from arcwise_plugins.constraints.wide cimport Wide

cdef struct Term:
    Var x
    Int coefficient

ctypedef Term* Terms

cdef bint cite_excess(Past past, Terms terms, Int count, Int sign, Wide constant) except -1

cdef inline bint cite_unequal(Past past, Terms terms, Int count, Wide constant) except -1:
    # That the sum lies to one side of the constant.
    return cite_excess(past, terms, count, 1, constant) or cite_excess(past, terms, count, -1, constant)

cdef inline bint cite_unequal_few(Past past, Term a, Term b, Term c, Wide constant) except -1:
    cdef Term terms[3]
    terms[0], terms[1], terms[2] = a, b, c
    return cite_unequal(past, terms, 3 if c.coefficient else 2, constant)
