from arcwise.compiled cimport *
from arcwise_plugins.arc.queue cimport Queue

cdef bint revise(Network network, Arc arc) except -1
cdef Position seek_support(Network network, Arc arc, Position a, Position after) except -2
cdef bint extends_to(Network network, Arc x_to_z, Position a, Arc y_to_z, Position b) except -1
cdef bint extends(Network network, Arc arc, Position a, Position b) except -1
cdef Cells cells_of(Network network, VectorPtr table, Arc arc, Int count) except NULL

cdef class ByValue(Propagator):
    cdef Network network
    cdef Queue stale
    cdef Vector deleted
    cdef Int done

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef value_removed(self, Var x, Value value)
    cpdef relation_changed(self, Var x, Var y)
    cpdef edge_added(self, Var x, Var y)
    cpdef abandon(self)
    cdef bint initialise(self, Arc arc)
    cdef bint withdraw(self, Arc arc, Position b)
    cdef bint delete(self, Var x, Position a)

cdef class Directional(Propagator):
    cdef Network network
    cdef object options
    cdef Cells order, rank, due
    cdef Int last_due

    cpdef subscribe(self, Network network)
    cpdef bint propagate(self, Network network)
    cpdef domain_changed(self, Int tag)
    cpdef relation_changed(self, Var x, Var y)
    cpdef abandon(self)
    cdef bint process(self, Var k)

cdef inline bint still_supports(Network network, Arc arc, Position a, Position b) noexcept:
    # b, unless it is -1, once supported a. It takes a check only if the relation has changed.
    cdef ArcPtr relation = network.arcs + arc
    if b < 0 or not has_position(network.domains + relation.target, b):
        return False
    network.stats.checks += relation.owned
    return not relation.owned or allows(relation, a, b)
