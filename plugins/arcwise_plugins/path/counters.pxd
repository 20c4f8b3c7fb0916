from arcwise.compiled cimport *
from arcwise_plugins.path.by_pair cimport ByPair, short_at

cdef class PairCounters(ByPair):
    cdef Cells counters

    cdef allocate_tables(self)

    cdef inline Int count_supports(self, Int p, Int q, Var k) noexcept:
        cdef Int w, start = self.first[k], end = self.first[k + 1], found = 0
        for w in range(start >> 6, (end + 63) >> 6):
            found += count_bits(self.common(p, q, w, start, end))
            self.network.stats.words += 1
        return found

    cdef inline void set_counter(self, Int p, Int q, Var k, Int value) noexcept:
        self.write_short(self.counters, self._index(p, q, k), value)

    cdef inline Int decrement_counter(self, Int p, Int q, Var k) noexcept:
        cdef Int index = self._index(p, q, k)
        cdef Int left = short_at(self.counters, index) - 1
        self.write_short(self.counters, index, left)
        return left

    cdef inline Int _index(self, Int p, Int q, Var k) noexcept:
        cdef Int low = min(p, q), high = max(p, q)
        return ((high * (high + 1) >> 1) + low) * self.n + k
