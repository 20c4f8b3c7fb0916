from arcwise.compiled cimport *

cdef class ByPair(Propagator):
    cdef Network network
    cdef bint started
    cdef Int n, count, words
    cdef Cells first, variable, position, numbers, number_starts
    cdef Words present, live
    cdef Vector lost_values, lost_pairs
    cdef Int p, q  # the deleted pair that is being propagated
    cdef Int current_value  # the deleted value whose pairs are being propagated, or -1

    cpdef subscribe(self, Network network)
    cpdef value_removed(self, Var x, Value value)
    cpdef pair_removed(self, Var x, Value v, Var y, Value w)
    cpdef abandon(self)
    cdef allocate_tables(self)
    cdef bint initialise(self, Int p, Int q, Var k)
    cdef bint next_deletion(self) except -1
    cdef require(self, name, cells)
    cdef bint delete(self, Int p, Int q, Var k)
    cdef bint initialise_all(self)
    cdef _number_values(self)
    cdef _copy_relations(self)
    cdef bint _initialise_path(self, Var i, Var k, Var j)
    cdef Int _number(self, Var x, Value value) noexcept
    cdef int _note(self, Int p, Int q) except -1

    cdef inline Words partners(self, Int p) noexcept:
        return self.live + p * self.words

    cdef inline Word common(self, Int p, Int q, Int w, Int start, Int end) noexcept:
        # Word w of the values from `start` up to `end` that go with both p and q.
        cdef Word word = self.live[p * self.words + w] & self.live[q * self.words + w]
        if w == start >> 6:
            word &= ~(bit(start) - 1)
        return word & (bit(end) - 1) if w == end >> 6 else word

    cdef inline void write_short(self, Cells cells, Int i, Int value) noexcept:
        # What is written during the start lasts as long as the propagator, so needs no trail.
        cdef Int shift = 16 * (i & 3)
        cdef Words word = <Words>cells + (i >> 2)
        if self.started:
            self.network.trail.save(cells + (i >> 2))
        word[0] = (word[0] & ~(<Word>0xFFFF << shift)) | (<Word>value << shift)

cdef inline Int short_at(Cells cells, Int i) noexcept:
    # The tables hold 16-bit numbers, four to a cell.
    return (<Word>cells[i >> 2] >> (16 * (i & 3))) & 0xFFFF
