# Small helpers that the global constraints share.

from arcwise.compiled cimport *

cdef inline Cells to_cells(Network network, numbers) except NULL:
    cdef Cells cells = network.allocate(len(numbers))
    cdef Int i
    for i in range(len(numbers)):
        cells[i] = numbers[i]
    return cells

cdef inline Words new_words(Network network, Int count) except NULL:
    return <Words>network.allocate(count)

cdef inline void clear_words(Words bits, Int words) noexcept:
    cdef Int w
    for w in range(words):
        bits[w] = 0

cdef inline Int first_common(Words left, Words right, Int words) noexcept:
    # The lowest bit that is set in both, or -1.
    cdef Int w
    for w in range(words):
        if left[w] & right[w]:
            return (w << 6) + lowest_bit(left[w] & right[w])
    return -1

cdef inline Word window(DomainPtr domain, Int start) noexcept:
    # The 64 bits of a domain from position `start` on, which may lie outside it.
    cdef Int w = start >> 6, part = start & 63
    cdef Word word = domain.bits[w] >> part if 0 <= w < domain.words else 0
    if part and 0 <= w + 1 < domain.words:
        word |= shifted(domain.bits[w + 1], 64 - part)
    return word

cdef inline int copy_values(Network network, Var x, Value base, Words row, Int words) except -1:
    # Make `row` the set of value - base over the values of x, all of which must fit.
    cdef DomainPtr domain = network.domains + x
    cdef Int w, shift
    cdef Word word
    cdef Value value = domain.min
    clear_words(row, words)
    while domain.bits == NULL and value <= domain.max:
        set_bit(row, value - base)
        value = network.next_value(x, value)
    for w in range(domain.words):
        word = domain.bits[w]
        if word and domain.contiguous:
            shift = domain.values[(w << 6) + lowest_bit(word)] - base
            word >>= lowest_bit(word)
            row[shift >> 6] |= (word & (~(<Word>0) >> (shift & 63))) << (shift & 63)
            if (shift & 63) + highest_bit(word) > 63:
                row[(shift >> 6) + 1] |= word >> (64 - (shift & 63))
            continue
        while word:
            set_bit(row, domain.values[(w << 6) + lowest_bit(word)] - base)
            word &= word - 1
    return 0

cdef inline void sort_by(Cells order, Cells keys, Int count) noexcept:
    # Insertion sort, as the last call left `order` nearly right; Shell sort once that proves slow.
    cdef Int gap = 1, patience = 16 * count, i, j, item
    while gap:
        for i in range(gap, count):
            item, j = order[i], i
            while j >= gap and keys[order[j - gap]] > keys[item]:
                order[j] = order[j - gap]
                j -= gap
            order[j] = item
            if patience > 0:
                patience -= i - j
                if patience <= 0:
                    gap = 3 * count
                    break
        gap = 1 if gap == 2 else gap // 3
