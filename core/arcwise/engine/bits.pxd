# The engine's C types, and the bit tricks behind named inline helpers.

from libc.stdint cimport int64_t, uint64_t

ctypedef int64_t Int
ctypedef int64_t Var  # a variable's number in the network
ctypedef int64_t Arc  # one direction of an edge; arc ^ 1 is the other
ctypedef int64_t Value  # an integer, or the code of any other value
ctypedef int64_t Position  # a value's rank in its variable's initial domain
ctypedef uint64_t Word
ctypedef Int* Cells
ctypedef Word* Words

cdef extern from *:
    """
    /* The first x86-64 processors lack this instruction, so it is chosen as the program runs. */
    static inline int64_t arcwise_count_bits(uint64_t word) {
    #if defined(__x86_64__) && !defined(__POPCNT__)
        if (__builtin_expect(__builtin_cpu_supports("popcnt") != 0, 1)) {
            __asm__ __volatile__("popcntq %0, %0" : "+r"(word) : : "cc");
            return (int64_t)word;
        }
    #endif
        return __builtin_popcountll(word);
    }
    """
    Int count_bits "arcwise_count_bits"(Word) noexcept
    Int lowest_bit "__builtin_ctzll"(Word) noexcept
    Int leading_zeros "__builtin_clzll"(Word) noexcept

cdef struct DomainState:
    Int size
    Value min
    Value max
    Words bits  # one bit per position; NULL for a wide domain, which has no positions
    Int words
    Int capacity  # how many positions there are
    Cells values  # by position
    bint contiguous
    Int stamp  # the trail's epoch when size, min and max were last saved
    Int holes  # wide only: which version of its holes is current, or -1 for none
    Int holes_stamp
    Cells arcs  # those that leave the variable
    Int degree
    Int arc_room

cdef struct ArcState:
    Var source
    Var target
    Words rows  # for each position of the source, its supports in the target
    Int words  # in one row
    Int active  # false for an added edge that backtracking has taken away again
    bint owned  # false while the rows are shared with equal relations

cdef struct Vector:  # a growing list; see Network.append
    Cells items
    Int size
    Int room

cdef struct Literal:  # `x op value`
    Var x
    Int op
    Value value

ctypedef Literal* Literals
ctypedef Vector* VectorPtr
ctypedef DomainState* DomainPtr
ctypedef ArcState* ArcPtr

cdef inline Int words_for(Int bits) noexcept:
    return (bits + 63) >> 6

cdef inline Word bit(Int i) noexcept:
    return (<Word>1) << (i & 63)

cdef inline Word flag(Word truth) noexcept:
    # 0 or 1, to compute with: Cython would make a Python object of a comparison in a sum.
    return truth != 0

cdef inline Int highest_bit(Word word) noexcept:
    return 63 - leading_zeros(word)

cdef inline bint has_bit(Words bits, Int i) noexcept:
    return (bits[i >> 6] >> (i & 63)) & 1

cdef inline void set_bit(Words bits, Int i) noexcept:
    bits[i >> 6] |= bit(i)

cdef inline void clear_bit(Words bits, Int i) noexcept:
    bits[i >> 6] &= ~bit(i)

cdef inline Int next_bit(Words bits, Int words, Int after) noexcept:
    # The lowest set bit above `after`, or -1.
    cdef Int w = (after + 1) >> 6
    cdef Word word = bits[w] & ~(bit(after + 1) - 1) if w < words else 0
    while not word:
        w += 1
        if w >= words:
            return -1
        word = bits[w]
    return (w << 6) + lowest_bit(word)

cdef inline Word shifted(Word word, Int places) noexcept:
    # Towards the high bits, or the low ones if negative. Bits that leave the word are lost.
    if places >= 0:
        return (word & (~(<Word>0) >> places)) << places if places < 64 else 0
    return word >> -places if places > -64 else 0

cdef inline bint intersects(Words left, Words right, Int words) noexcept:
    cdef Int w
    for w in range(words):
        if left[w] & right[w]:
            return True
    return False

cdef inline Position first_position(DomainPtr domain) noexcept:
    return next_bit(domain.bits, domain.words, -1)

cdef inline Position next_position(DomainPtr domain, Position after) noexcept:
    return next_bit(domain.bits, domain.words, after)

cdef inline bint has_position(DomainPtr domain, Position a) noexcept:
    return has_bit(domain.bits, a)

cdef inline Position rank_of(DomainPtr domain, Value value) noexcept:
    # How many initial values are below `value`.
    cdef Int low = 0, high = domain.capacity, middle
    if high == 0 or value <= domain.values[0]:
        return 0
    if value > domain.values[high - 1]:
        return high
    if domain.contiguous:
        return value - domain.values[0]
    while low < high:
        middle = (low + high) >> 1
        if domain.values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low

cdef inline Position position_of(DomainPtr domain, Value value) noexcept:
    # -1 if the value was never in the domain.
    cdef Position a = rank_of(domain, value)
    return a if a < domain.capacity and domain.values[a] == value else -1

cdef inline Arc reverse(Arc arc) noexcept:
    return arc ^ 1

cdef inline Words supports(ArcPtr arc, Position a) noexcept:
    return arc.rows + a * arc.words

cdef inline bint allows(ArcPtr arc, Position a, Position b) noexcept:
    return has_bit(arc.rows + a * arc.words, b)

cdef enum:  # what a propagator may watch for
    REMOVED = 1
    LOWER = 2
    UPPER = 4
    BOUNDS = 6
    FIXED = 8
    VALUES = 16

cdef enum:  # decisions; op ^ 1 is the negation
    EQUAL = 0
    DIFFERENT = 1
    AT_MOST = 2
    ABOVE = 3

cdef enum:  # what the domains say of a literal
    FALSE = 0
    TRUE = 1
    OPEN = 2

cdef inline Literal negation(Literal literal) noexcept:
    return Literal(literal.x, literal.op ^ 1, literal.value)

cdef inline Literal to_literal(triple) except *:
    return Literal(triple[0], triple[1], triple[2])
