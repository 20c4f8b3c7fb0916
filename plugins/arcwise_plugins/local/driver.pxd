from arcwise.compiled cimport *
from arcwise_plugins.local.choices cimport Choices
from arcwise_plugins.local.table cimport ConflictTable

cdef class LocalSearch:
    cdef object options
    cdef Network network
    cdef ConflictTable table
    cdef Choices choices
    cdef Int steps
    cdef Var chosen  # the best move considered so far: its variable, or -1
    cdef Value chosen_value
    cdef double chosen_change
    cdef Int ties

    cdef Cells _order
    cdef Int _searched
    cdef Cells _best_values, _moved, _has_moved  # the best assignment, and where this one differs
    cdef Int _moved_count
    cdef double _least_conflicts, _least_loss, _loss_to_beat

    cdef begin(self)
    cdef bint step(self) except -1
    cdef bint allowed(self, Var x, Value value, double change) except -1
    cdef Int share(self, Int steps, Int tries)
    cdef move(self, Var x, Value value)
    cdef bint choose_best_move(self) except -1
    cdef choose_best_value(self, Var x)
    cdef _consider(self, Var x)
    cdef _prepare(self, costs)
    cdef _start(self, given, bint shuffled)
    cdef bint _walk(self, Int end) except -1
    cdef bint _note_progress(self) noexcept
    cdef _report(self)
