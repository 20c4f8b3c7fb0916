from arcwise.compiled cimport *
from arcwise_plugins.constraints.arithmetic._excess cimport Terms
from arcwise_plugins.constraints.cycles cimport Inequalities
from arcwise_plugins.constraints.wide cimport Wide

cdef class Sum(Inequalities):
    cdef object given
    cdef Literal condition
    cdef Wide constant
    cdef Int count
    cdef Terms terms  # the first `state[0]` are open; the others add up to `state[1]`
    cdef Cells state
    cdef bint folds  # whether any partial sum fits in 64 bits, and so in `state[1]`
    cdef Wide least, most  # the bounds of `sum - constant`
    cdef Wide widest  # the largest span of one term

    cpdef subscribe(self, Network network)
    cdef bint measure(self, Network network) noexcept
    cdef bint measure_wide(self, Network network) noexcept
    cdef bint share(self, Network network, Wide slack, Int sign) except -1
    cdef tuple side(self, Int sign)

cdef class SumAtMost(Sum):
    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cdef list inequalities(self, Network network)
    cdef bint cite_reason(self, Past past, Literal atom, Int note) except -1
