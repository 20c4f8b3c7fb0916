# A node of the graph, and the memory that the search keeps apart from the network's.

from libc.stdlib cimport realloc
from arcwise.compiled cimport *

cdef enum:  # kinds of node
    FREE  # a variable that the search moves
    CONSTANT
    # Functions of the total, a weighted sum of the inputs that is kept up to date:
    SUM
    EXCESS  # max(total, 0)
    DISTANCE  # |total|
    IS_AT_MOST  # total <= 0
    IS_ZERO
    IS_NONZERO
    DEFINED  # a variable that takes the value of its domain nearest to the total
    LOOKUP  # the entry of a constant array at the total
    # Functions of the inputs:
    PRODUCT
    QUOTIENT  # rounded towards zero
    FLOOR_QUOTIENT
    LEAST
    GREATEST
    ELEMENT  # the first input chooses among the others
    MEASURED

cdef struct Node:
    int kind
    bint is_root  # its value, where positive, is the violation of a constraint
    Int value
    Int total
    double weight
    Int mark  # the last pass over the graph that met it
    Int old_value  # before the move under trial
    Int old_total
    Int rank  # in an order that has every node after its inputs
    Int low
    Int high
    Int constant  # of the total
    Int first  # where its inputs and their factors start
    Int count
    Int data  # which measure, or where the constant array starts

ctypedef Node* Nodes
ctypedef double* Reals

cdef inline bint has_total(Int kind) noexcept:
    return SUM <= kind <= LOOKUP

cdef inline Int of_total(Int kind, Int total) noexcept:
    # For the kinds from SUM to IS_NONZERO.
    if kind == EXCESS:
        return total if total > 0 else 0
    if kind == SUM:
        return total
    if kind == DISTANCE:
        return total if total > 0 else -total
    if kind == IS_AT_MOST:
        return total <= 0
    return (total == 0) == (kind == IS_ZERO)

cdef inline double magnitude(double number) noexcept:
    return number if number > 0 else -number

cdef inline Cells zeroed(list owner, Int count) except NULL:
    # Cells that last as long as the list.
    cdef bytearray block = bytearray(8 * count + 8)
    owner.append(block)
    return <Cells><char*>block

cdef inline int push(VectorPtr vector, Int item) except -1:
    # The owner of the vector frees its items.
    cdef Cells items
    if vector.size == vector.room:
        items = <Cells>realloc(vector.items, 16 * vector.room + 512)
        if items == NULL:
            raise MemoryError
        vector.items, vector.room = items, 2 * vector.room + 64
    vector.items[vector.size] = item
    vector.size += 1
    return 0
