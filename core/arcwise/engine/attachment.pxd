cimport cython
from arcwise.engine.bits cimport *
from arcwise.engine.bus cimport Plugin
from arcwise.engine.levels cimport Levels
from arcwise.engine.trail cimport Arena

@cython.final
cdef class Attachment:
    cdef Levels network
    cdef Arena arena  # holds `alive`, and the plugin's own memory
    cdef Cells alive
    cdef Int variables
    cdef set tags  # None if the engine drives the plugin
    cdef bint reusable

    cdef inline bint is_live(self) noexcept:
        return self.alive[0] and not self.arena.closed

cdef protect(Plugin plugin, base, tuple arguments)
cdef bint is_compiled(plugin, base) except -1
cdef Attachment attach(Plugin plugin, Levels network, Cells alive, bint by_engine)
cdef Attachment attachment_of(Plugin plugin)
