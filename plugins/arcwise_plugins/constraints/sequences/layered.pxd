from arcwise.compiled cimport *

cdef struct Transition:
    int source
    int letter
    int target

ctypedef Transition* Transitions

cdef struct Layer:
    Var x
    Int size  # of the domain, at the last sweep
    Transitions arcs
    Int live  # how many of the arcs
    Int total  # with the dead ones, which lie after them
    Words reached  # scratch for reasons
    Words states  # the live ones that the arcs leave
    Int words
    Words letters
    bint stale  # whether a neighbour has lost states since the last sweep

ctypedef Layer* Layers
