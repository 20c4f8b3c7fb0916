# Sums and products in 128 bits, and narrowing by them.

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
    return network.set_min(x, <Value>value if value <= network.domains[x].max else network.domains[x].max + 1)

cdef inline bint at_most(Network network, Var x, Wide value) except -1:
    if value >= network.domains[x].max:
        return True
    return network.set_max(x, <Value>value if value >= network.domains[x].min else network.domains[x].min - 1)

cdef inline bint between(Network network, Var x, Wide low, Wide high) except -1:
    return at_least(network, x, low) and at_most(network, x, high)

cdef inline bint has_value(Network network, Var x, Wide value) except -1:
    return value == <Value>value and network.has(x, <Value>value)
