/* The inner loop of packed-table, once for each instruction set.
 *
 * A sieve copies to `kept` the rows that have no bit outside `allowed`, sets `supported` to their
 * union, and returns their number. `kept` may be `rows`, and has room for 8 rows more than `count`.
 */
#include <stdint.h>

typedef int64_t (*row_sieve)(const uint64_t *rows, int64_t count, uint64_t allowed, uint64_t *kept,
                             uint64_t *supported);

static int64_t sieve_portable(const uint64_t *rows, int64_t count, uint64_t allowed, uint64_t *kept,
                              uint64_t *supported) {
    int64_t size = 0;
    uint64_t seen = 0;
    for (int64_t i = 0; i < count; i++) {
        uint64_t row = rows[i], valid = !(row & ~allowed);
        kept[size] = row;
        size += valid;
        seen |= row & -valid;
    }
    *supported = seen;
    return size;
}

#ifdef __x86_64__
#include <immintrin.h>

__attribute__((target("avx512f"))) static int64_t sieve_avx512(const uint64_t *rows, int64_t count,
                                                               uint64_t allowed, uint64_t *kept,
                                                               uint64_t *supported) {
    int64_t size = 0;
    __m512i seen = _mm512_setzero_si512(), banned = _mm512_set1_epi64(~allowed);
    for (int64_t i = 0; i < count; i += 8) {
        __mmask8 present = count - i < 8 ? (1u << (count - i)) - 1 : 0xFF;
        __m512i eight = _mm512_maskz_loadu_epi64(present, rows + i);
        __mmask8 valid = _mm512_mask_testn_epi64_mask(present, eight, banned);
        eight = _mm512_maskz_compress_epi64(valid, eight);
        _mm512_storeu_si512(kept + size, eight);
        size += __builtin_popcount(valid);
        seen = _mm512_or_si512(seen, eight);
    }
    *supported = _mm512_reduce_or_epi64(seen);
    return size;
}
#endif

/* The AVX-512 sieve, or NULL if the processor lacks it. */
static row_sieve vector_sieve(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) return sieve_avx512;
#endif
    return NULL;
}
