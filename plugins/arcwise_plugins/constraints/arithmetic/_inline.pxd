# What the arithmetic propagators share: 128-bit integers, literals, and a watch on slow progress.

cimport cython
from arcwise.compiled cimport *

cdef extern from *:
    """
    static inline __int128 arcwise_floor_divide(__int128 a, __int128 b) {
        if (b == 1) return a;
        if (b > 0 && a == (int64_t)a && b == (int64_t)b)
            return (int64_t)a / (int64_t)b - ((int64_t)a % (int64_t)b < 0);
        return a / b - (a % b != 0 && (a < 0) != (b < 0));
    }
    #define arcwise_ceil_divide(a, b) (-arcwise_floor_divide(-(__int128)(a), b))
    #define arcwise_times(a, b) ((__int128)(a) * (b))
    #define arcwise_from_halves(high, low) ((__int128)(high) * ((__int128)1 << 64) + (low))
    """
    # Cython takes it for 64 bits: never convert one to or from a Python integer, nor use abs().
    ctypedef long long Wide "__int128"
    Wide floor_divide "arcwise_floor_divide"(Wide, Wide) noexcept
    Wide ceil_divide "arcwise_ceil_divide"(Wide, Wide) noexcept
    Wide times "arcwise_times"(Int, Int) noexcept
    Wide from_halves "arcwise_from_halves"(Int, Word) noexcept

cdef inline Wide to_wide(number) except? -1:
    return from_halves(number >> 64, number & 0xFFFFFFFFFFFFFFFF)

cdef inline bint at_least(Network network, Var x, Wide value) except -1:
    if value <= network.domains[x].min:
        return True
    return network.set_min(x, <Value>value) if value <= network.domains[x].max else network.wipe_out(x)

cdef inline bint at_most(Network network, Var x, Wide value) except -1:
    if value >= network.domains[x].max:
        return True
    return network.set_max(x, <Value>value) if value >= network.domains[x].min else network.wipe_out(x)

cdef inline bint between(Network network, Var x, Wide low, Wide high) except -1:
    return at_least(network, x, low) and at_most(network, x, high)

cdef inline bint has_value(Network network, Var x, Wide value) except -1:
    return value == <Value>value and network.has(x, <Value>value)

cdef inline int truth_of(Network network, Literal literal) except -1:
    # Without a variable (x < 0), a condition is true if its op is EQUAL.
    return literal.op == EQUAL if literal.x < 0 else network.truth(literal)

cdef inline bint impose(Network network, Literal literal, bint truth) except -1:
    # Give an open literal its truth value.
    return network.apply(literal.x, <int>literal.op ^ (not truth), literal.value)

cdef inline int watch_literal(Network network, Literal literal) except -1:
    if literal.x >= 0:
        network.watch(literal.x, BOUNDS if literal.op >= AT_MOST else REMOVED)
    return 0

cdef struct Term:
    Var x
    Int coefficient

ctypedef Term* Terms

cdef struct Pace:  # how often a propagator has run since search last moved
    Int epoch
    Int runs
    Int since

cdef inline bint crawls(Network network, Pace* pace) noexcept:
    # Count a run. True after 256 runs, after 512, and so on: time to look for a cycle.
    if pace.epoch != network.trail.epoch:
        pace[0] = Pace(network.trail.epoch, 0, network.stats.propagations)
    pace.runs += 1
    return pace.runs >= 256 and pace.runs & (pace.runs - 1) == 0
