from arcwise.compiled cimport *

cdef struct Node:  # of the tasks at the leaves below it
    Int work
    Int end  # the earliest time by which they can all be done
    Int grey_work  # the same with the one grey task that makes it largest
    Int grey_end

ctypedef Node* Nodes
