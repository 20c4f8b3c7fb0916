# The public C API: `from cython.cimports.arcwise.compiled import ...`

from arcwise.engine.bits cimport *
from arcwise.engine.checker cimport Checker, make_checker
from arcwise.engine.meter cimport Meter
from arcwise.engine.network cimport Network, Propagator
from arcwise.engine.orders cimport ValueOrder, VariableOrder, value_order, variable_order
from arcwise.engine.reversible cimport SparseSet
from arcwise.engine.trail cimport Trail
