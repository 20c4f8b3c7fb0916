/* The inner loop of packed-table, once for each instruction set.
 *
 * A sieve copies to `kept` the rows that have no bit outside `allowed`, sets `supported` to their
 * union, and returns their number. `kept` may be `rows`. Both have room for 8 rows more than `count`.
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

/* For each set of four rows, the shuffle of their halves that moves them to the front. */
#define ROW(i) 2 * i, 2 * i + 1
static const int32_t to_front[16][8] __attribute__((aligned(32))) = {
    {0},              {ROW(0)},                 {ROW(1)},                 {ROW(0), ROW(1)},
    {ROW(2)},         {ROW(0), ROW(2)},         {ROW(1), ROW(2)},         {ROW(0), ROW(1), ROW(2)},
    {ROW(3)},         {ROW(0), ROW(3)},         {ROW(1), ROW(3)},         {ROW(0), ROW(1), ROW(3)},
    {ROW(2), ROW(3)}, {ROW(0), ROW(2), ROW(3)}, {ROW(1), ROW(2), ROW(3)},
    {ROW(0), ROW(1), ROW(2), ROW(3)},
};
#undef ROW

__attribute__((target("avx2"))) static int64_t sieve_avx2(const uint64_t *rows, int64_t count,
                                                          uint64_t allowed, uint64_t *kept,
                                                          uint64_t *supported) {
    int64_t size = 0;
    __m256i none = _mm256_setzero_si256(), seen = none, banned = _mm256_set1_epi64x(~allowed);
    __m256i left = _mm256_sub_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
    for (int64_t i = 0; i < count; i += 4) {
        __m256i four = _mm256_loadu_si256((const __m256i *)(rows + i));
        __m256i valid = _mm256_and_si256(_mm256_cmpgt_epi64(left, none),
                                         _mm256_cmpeq_epi64(_mm256_and_si256(four, banned), none));
        int which = _mm256_movemask_pd(_mm256_castsi256_pd(valid));
        __m256i shuffle = _mm256_load_si256((const __m256i *)to_front[which]);
        _mm256_storeu_si256((__m256i *)(kept + size), _mm256_permutevar8x32_epi32(four, shuffle));
        size += __builtin_popcount(which);
        seen = _mm256_or_si256(seen, _mm256_and_si256(four, valid));
        left = _mm256_sub_epi64(left, _mm256_set1_epi64x(4));
    }
    __m128i two = _mm_or_si128(_mm256_castsi256_si128(seen), _mm256_extracti128_si256(seen, 1));
    *supported = _mm_extract_epi64(two, 0) | _mm_extract_epi64(two, 1);
    return size;
}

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

/* The sieve for vectors of this many bits, or NULL if the processor has none. */
static row_sieve sieve_for(int bits) {
#ifdef __x86_64__
    if (bits == 512 && __builtin_cpu_supports("avx512f")) return sieve_avx512;
    if (bits == 256 && __builtin_cpu_supports("avx2")) return sieve_avx2;
#endif
    return bits == 128 ? sieve_portable : NULL;
}
