# The public C API: `from cython.cimports.arcwise.compiled import ...`

from arcwise.engine.bits cimport *
from arcwise.engine.checker cimport Checker, make_checker
from arcwise.engine.journal cimport BY_VALUE, GAP, IMPLIED, Change, ChangePtr, Journal
from arcwise.engine.meter cimport Meter
from arcwise.engine.network cimport Network, Propagator
from arcwise.engine.orders cimport ValueOrder, VariableOrder, value_order, variable_order
from arcwise.engine.past cimport Past, Premise, Premises
from arcwise.engine.reversible cimport SparseSet
from arcwise.engine.trail cimport Trail

# Each module built on this file asks for this name as it loads, and another engine refuses it.
cdef extern from *:
    ctypedef class arcwise.engine.version.Engine2 [object PyObject, check_size ignore]:
        pass
