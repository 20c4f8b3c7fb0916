from arcwise.compiled cimport *

cdef bint revise(Network network, Arc arc) except -1
cdef Position seek_support(Network network, Arc arc, Position a, Position after) except -2
cdef Cells cells_of(Network network, VectorPtr table, Arc arc, Int count) except NULL

cdef inline bint still_supports(Network network, Arc arc, Position a, Position b) noexcept:
    # b, unless it is -1, once supported a. It takes a check only if the relation has changed.
    cdef ArcPtr relation = network.arcs + arc
    if b < 0 or not has_position(network.domains + relation.target, b):
        return False
    network.stats.checks += relation.owned
    return not relation.owned or allows(relation, a, b)
