from arcwise.engine.bits cimport *

cdef class Cause:
    cdef Arc revising  # the arc under revision, or -1: after a failure, the one to blame
    cdef Cells suspects  # otherwise, the variables of the constraint at work
    cdef Int suspect_count
    cdef Int note  # stamped on the changes in the journal
    cdef readonly Var wiped_out  # the variable that last lost all its values
    cdef tuple _revision  # for observers: the last arc or path announced, and who announced it

    cdef inline void blame(self, Cells variables, Int count) noexcept:
        # For a propagator of many constraints: name the one that is about to fail.
        self.suspects, self.suspect_count = variables, count

    cdef inline void stamp(self, Int note) noexcept:
        # `because` for compiled code.
        self.note = note

    cdef inline void _forget_cause(self) noexcept:
        self.revising, self.suspect_count, self.wiped_out = -1, 0, -1
